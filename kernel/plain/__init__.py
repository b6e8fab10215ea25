"""The plain store: the specification of what the rules stand on, and the one to read.

Read `types`, `terms`, `binding` and `theorem`, in that order. `sealed` has the Python that stands
in for ML's abstract types.
"""
