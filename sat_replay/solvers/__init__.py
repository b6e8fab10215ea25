"""The SAT solver, and the replay of what it finds."""
