"""First-order proof: a search outside the logic, whose result the SAT replay makes a theorem.

The logic has no choice operator, so it cannot Skolemise. `clausification` does that outside it, and
`saturation` looks for a refutation. `replay` reads off the ground instances that the refutation
used, and leaves the rest to the SAT solver. Chapter 6 of [Har09] has the argument.
"""
