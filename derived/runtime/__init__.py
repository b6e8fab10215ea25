"""Errors, limits, progress, files and graph walks: the only part of `derived` that is not logic."""
