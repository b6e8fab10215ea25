"""Q-resolution and its dual on cubes, from the record to the theorem.

The calculus is Kleine Büning, Karpinski and Flögel's: resolution, and reduction of a universal that
no existential of its clause comes after. Balabanov and Jiang [BJ11] read a strategy off such a
proof. With that strategy as definitions, reduction becomes a propositional step.

Clauses and cubes share all their code. The *player* is who wins: the existential side in a proof by
cubes, the universal side in a refutation. A *line* is a set of literals that wins for the player: a
cube, or the negation of a clause.

Read `derivation`, `checking`, `covering` and `decision_lists`, which work on plain data. Then read
`replay`, `matrix_proofs`, `conditions`, `stages` and `decision_list_proof`, which use the kernel.
`phases` adds long-distance resolution.
"""
