"""Boolean formulas of any shape, translated to prenex CNF.

`prenexing` moves the quantifiers to the front, and `sat_replay.clausify.tseitin` turns what is left
into clauses. Neither proves anything. Once the prenex CNF is decided, `prenex_proof` proves the one
implication that carries the verdict back. `clausal_form` puts these together.
"""
