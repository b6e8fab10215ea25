"""Tactics that know the declarations of the goal's theory, and the search for counterexamples."""
