"""Replay Skolem functions, as in Section 4 of [KW11]. `query` has the paper's four steps.

A true QBF has a Skolem function for each existential. State each function as a hypothesis
`x ⇔ t`, have the SAT solver prove the matrix from those, and then eliminate the hypotheses while
putting the quantifiers on, from the innermost outwards.
"""
