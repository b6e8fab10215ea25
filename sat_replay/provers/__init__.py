"""Provers that use the SAT solver: for clauses, tautologies and first-order logic."""
