"""Show a recorded proof as natural deduction.

`derivation` builds a tree of the textbook's rules, `lines` numbers it, and `fitch` prints it.
"""
