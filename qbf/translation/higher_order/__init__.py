"""Reduce formulas that quantify over Boolean functions of any order to Boolean formulas.

`tables` proves that a quantifier over a function is quantifiers over its truth table, and
`normal_form` applies that throughout a term. `size` and `dependencies` keep the tables within
bounds, and `expansion` puts these together.
"""
