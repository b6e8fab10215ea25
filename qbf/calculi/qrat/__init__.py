"""QRAT, the proof system of [HSB14].

A clause is QRAT on a literal l if it is implied wherever one of the clauses with ¬l is false in its
*outer* part, which is what l may depend on. Then l can be made true wherever all those outer parts
are true, and no clause suffers. A refutation adds such clauses, and a satisfaction proof deletes
them, so it is a derivation of the formula when read backwards.

`checking` finds the steps that are needed, and why each is right. `circuits` turns each change of a
literal into gates, and the steps into a propositional proof about those. The result is a strategy
with its SAT proof, which `replay` hands to the main calculus. No solver is called.
"""
