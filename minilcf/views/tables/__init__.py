"""Terms, steps and records as the printer's tokens, and those as text, HTML and LaTeX."""
