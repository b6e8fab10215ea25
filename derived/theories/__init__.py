"""Theories without axioms: a theory is a named set of hypotheses, and a definition is one more.

Start with `theory`. What may be assumed is decided in `derived.trusted.theories`. `recursion` and
`inductive` turn a declaration into a definition and its theorems. `naturals`, `groups` and
`quantifiers` are worked examples, each proved when it is first asked for.
"""
