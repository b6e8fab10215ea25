"""The record of a prenex CNF, and the trusted readers of formulas."""
