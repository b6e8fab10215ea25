"""SAT proofs as plain numbers: their records, and the passes that prepare them for the kernel."""
