"""Turn a SAT solver's refutation or model into a theorem.

This is Section 2.3 of [WA09]. A clause is a sequent whose hypotheses deny its literals, so
resolution is CUT.
"""
