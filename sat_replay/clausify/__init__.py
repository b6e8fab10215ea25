"""From a propositional term to clauses, with proof. There are three ways.

`implicit` lets a solver's variable stand for the subterm itself, for `prove_tautology`. `tseitin`
gives each gate a quantified variable, for QBF, and `conversion` is its textbook form. `naive`
distributes. `skeleton` and `gates` hold the clauses of single gates, and their theorems.
"""
