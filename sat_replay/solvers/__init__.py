"""Run the SAT solver, and replay its proofs."""
