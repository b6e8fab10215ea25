"""Importers: each reads one format into a plain record, and knows nothing of the kernel."""
