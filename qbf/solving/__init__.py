"""Solvers that find certificates. Nothing here is trusted, and nothing here makes a theorem."""
