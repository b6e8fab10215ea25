"""Turn a propositional term into clauses, with proof.

Each encoding starts from the numbered gates of `circuits.skeleton`. `implicit` lets a solver's
variable stand for the subterm itself, for `prove_tautology`. `conversion` gives each connective a
quantified variable, as in the textbooks. `naive` distributes ∨ over ∧. The encoding for QBF, with a
variable for each wide gate, is `circuits.tseitin`.
"""
