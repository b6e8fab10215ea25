"""Turn a propositional term into clauses, with proof.

`skeleton` reads the term as numbered gates, and four encodings start from that. `implicit` lets a
solver's variable stand for the subterm itself, for `prove_tautology`. `tseitin` gives each wide
gate a quantified variable, for QBF. `conversion` does so for each connective, as in the textbooks.
`naive` distributes ∨ over ∧.
"""
