"""Clause and cube resolution proofs, from the record to the theorem.

The two are duals, and share all their code. The *player* is who wins: the existential side in a
proof by cubes, the universal side in a refutation. A *line* is a set of literals that wins for the
player: a cube, or the negation of a clause.

Read in this order: `derivation`, `checking`, `covering` and `decision_lists`, which work on plain
data; then `replay`, `matrix_proofs`, `conditions`, `stages` and `playing`, which use the kernel.
"""
