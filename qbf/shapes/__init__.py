"""Boolean formulas of any shape, reduced to prenex CNF.

There are two steps. `prenexing` moves the quantifiers to the front, and `tseitin` turns what is
left into clauses. Neither proves anything. Once the prenex CNF is decided, `prenex_proof` and
`tseitin_proof` prove the one implication that carries the verdict back. `clausal_form` puts these
together, and `qcir` reads such formulas from files.
"""
