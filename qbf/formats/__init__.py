"""Readers and writers for the formats of QBF certificates. `table` lists them."""
