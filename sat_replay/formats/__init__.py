"""Readers for SAT solvers' formats. Each gives a plain record, and proves nothing."""
