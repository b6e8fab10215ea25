"""From whatever the user asks to the prenex CNF that solvers speak of, and the way back.

`problem` is the entrance. `higher_order` turns functions into truth tables, and `prenex` moves
quantifiers to the front and makes clauses.
"""
