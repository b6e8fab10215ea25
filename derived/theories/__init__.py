"""Theories without axioms: a theory is a named set of hypotheses, and a definition is one more.

`theory` has the idea, and `recursion` turns equations into a definition. `naturals`, `groups` and
`quantifiers` are worked examples, each proved when it is first asked for.
"""
