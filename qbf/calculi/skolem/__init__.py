"""The main job: Section 4 of [KW11]. Start at `query`, which has the paper's four steps.

A true QBF has a Skolem function for each existential. State each function as a hypothesis
`x ⇔ t`, have the SAT solver prove the matrix from those, and then eliminate the hypotheses while
putting the quantifiers on, from the innermost outwards.
"""
