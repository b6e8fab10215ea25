"""Boolean circuits whose wires are numbered as the literals of clauses are."""
