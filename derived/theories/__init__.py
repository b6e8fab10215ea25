"""Theories without axioms: a theory is a named set of hypotheses, and a definition is one more.

`theory` has the idea, and `foundation` all that may be assumed. `datatypes`, `recursion` and
`inductive` turn a declaration into hypotheses and theorems. `naturals`, `groups` and `quantifiers`
are worked examples, each proved when it is first asked for.
"""
