"""Solvers as jobs that can be paused and ended, and whose crash is only an error.

`runner` chooses among three ways to run a `job`: `forked`, `spawned`, or in this process.
"""
