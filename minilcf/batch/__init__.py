"""Check or prove many formulas, each in a process of its own.

    cases        finds the formulas and their certificates
    jobs         hashes them, and leaves out those that have a stored result
    launch       runs each job, here or on a `cluster`: a `supervisor` process watches a `worker`
    results      appends each job's result, a row, to a file that survives any kill
    summary, spreadsheet, cactus    report the rows as text, CSV and SVG

A theorem stays in the process that proved it. A row is a report that one was proved.
"""

from minilcf.batch.results import read_results
from minilcf.batch.rows import Row

__all__ = ["Row", "read_results"]
