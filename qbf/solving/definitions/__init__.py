"""From CNF back to a circuit, for the built-in solver. Start at `recovery`."""
