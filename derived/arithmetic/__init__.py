"""Arithmetic on the natural numbers: a solver and a certificate once more.

`linear` searches, on Python's integers. `binary` and `polynomials` compute in the kernel, and
`decision` has them replay what was found. All rest on the `laws`, and none is trusted.
"""
