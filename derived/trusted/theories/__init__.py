"""What a theory assumes, and whether a hand-in proves a statement. A mark rests on these files."""
