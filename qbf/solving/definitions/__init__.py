"""Recover a circuit from CNF, for the built-in solver. Start at `recovery`."""
