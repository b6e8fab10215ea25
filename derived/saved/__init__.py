"""Saved proofs: a file of the kernel's inferences, from which another process gets the theorem.

`loading` has the format, and with the kernel is a whole checker. `saving` writes it while a proof
runs, `keeping` lets a theorem be saved after the fact, and `storage` is the API.
"""
