"""Universal expansion: the calculus ∀Exp+Res of [JM15].

A true QBF stays satisfiable when its universals are given values in several ways, with a copy of
each existential for each way in which the universals before it are set. So a SAT proof that such
instances of the clauses are contradictory refutes it.

The assignments form a `tree` that branches at each universal block. `replay` proves that the
formula implies the existence of all the copies, and then refutes that.
"""
