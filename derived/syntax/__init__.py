"""Untrusted helpers for terms: fresh names, traversals, and ASCII on the console."""
