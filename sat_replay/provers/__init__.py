"""Provers that stand on the SAT solver: for clauses, tautologies and first-order logic."""
