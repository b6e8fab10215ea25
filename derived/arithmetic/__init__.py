"""Arithmetic on the natural numbers, by an untrusted search whose result the kernel replays.

`linear` searches, on Python's integers. `binary` and `polynomials` compute in the kernel, and
`decision` has them replay what was found. All rest on the `laws`, and none is trusted.
"""
