"""Translate any formula to the prenex CNF that solvers take, and carry their verdict back.

Callers use `problem`. `higher_order` turns functions into truth tables, and `prenex` moves
quantifiers to the front. `pipeline` joins these with Tseitin's encoding.
"""
