"""Solvers that find certificates for QBF."""
