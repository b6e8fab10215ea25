"""The files of `sat_replay` that an answer rests on. A bug in any other gives at worst an error.

There are two floors. The lower one turns the user's input into a term, and imports nothing
untrusted but code that can only warn or refuse. On the upper one, `proving` asks untrusted code for
a theorem, and gives it out only through the `Question`.
"""
