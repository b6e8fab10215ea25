"""Q-resolution and its dual on cubes, from the record to the theorem.

The calculus is Kleine Büning, Karpinski and Flögel's: resolution, and reduction of a universal that
no existential of its clause comes after.

Clauses and cubes share their code. The *player* is who wins: the existential side in a proof by
cubes, the universal side in a refutation. The other side is the *opponent*. A *line* is a clause or
a cube. Its *moves* are the literals that win for the player: those of a cube, or the complements of
those of a clause. Reduction drops the player's moves that come after all of the opponent's.

`checking` works on plain numbers, and gives a `derivation`. From that, `replay` makes a theorem,
`extraction` a strategy, and `steps` a proof to write out. Start with any of these modules.
"""
