"""The one runner of solvers, and the SAT solver that it runs.

`runner` chooses among three ways to run a `job`: `forked`, `spawned`, or in this process.
"""
