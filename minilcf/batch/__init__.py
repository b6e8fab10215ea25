"""Check or prove many formulas, each in a process of its own.

    cases      a directory or a list      →  cases
    jobs       cases, less those done     →  jobs
    launch     a job, here or on `cluster`, under a `supervisor` that watches one `worker`  →  a row
    results    rows, appended to a file that outlives any kill
    summary, spreadsheet, cactus          the rows, for people

A theorem stays in the process that proved it. A row is a report that one was proved.
"""

from minilcf.batch.results import read_results
from minilcf.batch.rows import Row

__all__ = ["Row", "read_results"]
