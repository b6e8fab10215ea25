"""The plain store: types, terms and theorems in Python, and the specification of the native store.

Read `types`, `terms`, `binding` and `theorem`, in that order. `sealed` has the hash-consing, and
the Python that stands in for ML's abstract types.
"""
