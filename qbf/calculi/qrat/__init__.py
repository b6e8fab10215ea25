"""QRAT, the proof system of [HSB14], as a proof of one formula from another.

A clause is QRAT on a literal l if it is implied wherever one of the clauses with ¬l is false in its
*outer* part, which is what l may depend on. Then l can be made true wherever all those outer parts
are true, and no clause suffers. A proof takes a formula F to a formula G. Its additions show
F ⇒ G, and its deletions, read backwards, show G ⇒ F. A refutation has G = ⊥, and a satisfaction
proof has G = ⊤.

    levels        where the proof's new variables are quantified
    simplified    whether a given G is what the proof leaves
    checking      which steps are needed, and why each is right
    paths         whether an extended universal reduction is legal
    stages        where those reductions cut the proof
    plan          all of these, for one verdict
    circuits      gates for the steps between two cuts, and a propositional proof about them
    reopening     the same for a cut, which uses its premise twice
    derivation    the theorem for such gates and such a proof
    replay        the whole chain

No solver is called.
"""
