"""The files of `qbf` that an answer rests on. A bug in any other gives at worst an error.

There are two floors. The readers on the lower one turn a file into a term, and import nothing
untrusted but code that can only warn or refuse. On the upper one, `proving` and `truth_tables` ask
untrusted code for a theorem, and give it out only through a `Question`.
"""
