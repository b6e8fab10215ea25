"""Show terms, steps and records as text, HTML and LaTeX, by way of the printer's tokens."""
