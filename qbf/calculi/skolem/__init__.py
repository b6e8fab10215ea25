"""The main job: Kumar and Weber, "Validating QBF Validity in HOL4" (ITP 2011), Section 4.

A true QBF has a Skolem function for each existential. State each function as a hypothesis
`x ⇔ t`, have the SAT solver prove the matrix from those, and then eliminate the hypotheses while
putting the quantifiers on, from the innermost outwards. Herbrand functions refute a false QBF in
the dual way. `replay` is that algorithm, and `query` and `negated_matrix` pose the SAT problem.
"""
