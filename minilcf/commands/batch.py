"""`minilcf batch`: check or prove many formulas, and report on them."""

import gc
import os
import sys
from collections.abc import Generator, Sequence
from contextlib import closing

import attrs
import click
from tqdm import tqdm

from derived.host.limits import limits
from derived.host.progress import Listener, listening
from derived.trusted.errors import InputError
from derived.trusted.output import make_folder, open_output
from minilcf.batch.cactus import as_svg
from minilcf.batch.cases import Case, find_cases
from minilcf.batch.jobs import Job, is_finished, make_jobs, stored_rows
from minilcf.batch.launch import run_here, run_job
from minilcf.batch.results import Results, open_results
from minilcf.batch.rows import Row, Settings, printable
from minilcf.batch.spreadsheet import as_csv
from minilcf.batch.summary import describe, summarise
from minilcf.commands.arguments import check_paths
from minilcf.commands.options import limit_option, strict_option
from minilcf.commands.progress_bar import ProgressBar
from minilcf.commands.row_options import exit_code, jobs_option, memory_option, timeout_option
from minilcf.commands.running import comment, failure_reported, warnings_shown
from qbf.solving.decision import SOLVERS


@click.command()
@click.argument("source", metavar="DIR_OR_LIST")
@click.option("--results", metavar="FILE", help="JSON Lines.  [default: ./NAME.results.jsonl]")
@click.option("--csv", metavar="FILE", help="The rows as CSV.  [default: beside the results]")
@click.option("--plot", metavar="FILE", help="The cactus plot, as SVG.  [default: likewise]")
@timeout_option
@memory_option
@jobs_option
@click.option("--scheduler", metavar="ADDRESS", help="Run on Dask workers that share the files.")
@click.option("--check-only", is_flag=True, help="Do not solve a formula with no certificate.")
@click.option("--retry", is_flag=True, help="Also run again the rows that ended with no verdict.")
@click.option("--solver", type=click.Choice(SOLVERS), help="As for minilcf prove.")
@click.option("--no-preprocess", is_flag=True, help="As for minilcf prove.")
@click.option("--save-proof", metavar="DIR", help="Save the proof of each verified row there.")
@strict_option
@limit_option
def batch(
    source: str,
    results: str | None,
    csv: str | None,
    plot: str | None,
    timeout: float,
    memory: int,
    jobs: int | None,
    scheduler: str | None,
    check_only: bool,
    retry: bool,
    solver: str | None,
    no_preprocess: bool,
    save_proof: str | None,
    strict: bool,
    limit: dict[str, int],
) -> None:
    """Check or prove many formulas, each in its own process.

    In a directory, a formula such as a.qdimacs is checked with each certificate beside it, such as
    a.qrp or a.model.qbc.xz, and is solved if there is none. To test a solver's certificates, pass
    --check-only. A list has FORMULA [CERTIFICATE] on each line. After a kill, the same command
    goes on where it stopped.

    Theorems stay in the processes that proved them: rows are reports, and there is no s line.
    The exit code is 0 if all rows are verified, else 1 if a certificate was rejected, else 2 if a
    file is missing or cannot be read, else 3.
    """
    gc.enable()  # no terms are made here, and a run may take days
    settings = Settings(
        timeout=timeout,
        memory=memory,
        limits=limit,
        solver=solver,
        preprocess=not no_preprocess,
        strict=strict,
        check_only=check_only,
    )
    with failure_reported(), warnings_shown(strict), limits(**limit):
        outputs = _outputs(source, results, csv, plot)
        rows = _Run(source, outputs, jobs, scheduler, retry, save_proof).complete(settings)
    sys.exit(exit_code({row.reason for row in rows}))


@attrs.frozen
class _Outputs:
    """The paths of the three files that a run writes."""

    results: str
    csv: str
    plot: str

    def check(self, source: str, cases: Sequence[Case]) -> None:
        """Check that the outputs can be written, and would overwrite no input."""
        inputs = [file.path for case in cases for file in case.inputs]
        check_paths([source, *inputs], attrs.asdict(self))
        if os.path.splitext(self.plot)[1].lower() not in (".svg", ""):
            raise InputError(f"{self.plot}: the plot is SVG, so its name must end in .svg")


def _title(source: str) -> str:
    name = os.path.basename(os.path.abspath(source))
    return (name if os.path.isdir(source) else os.path.splitext(name)[0]).lstrip("-.") or "batch"


def _outputs(source: str, results: str | None, csv: str | None, plot: str | None) -> _Outputs:
    """Choose the output paths. The default is here, since the formulas' folder may be read-only."""
    results = results or f"{_title(source)}.results.jsonl"
    stem = results.removesuffix(".jsonl")
    return _Outputs(results, csv or f"{stem}.csv", plot or f"{stem}.svg")


@attrs.frozen
class _Run:
    """One run of the command, with the options that do not affect a row's result."""

    source: str
    outputs: _Outputs
    at_once: int | None
    scheduler: str | None
    retry: bool
    proofs: str | None

    def complete(self, settings: Settings) -> list[Row]:
        """Run the jobs that have no row yet, write the reports, and return the row of each case."""
        if sys.platform in ("emscripten", "wasi"):
            raise InputError("batch needs processes, and this Python has none")
        if self.scheduler is not None and not self.scheduler.strip():
            raise InputError("--scheduler needs an address, as in tcp://HOST:8786")
        cases = find_cases(self.source, self.proofs, attrs.astuple(self.outputs))
        self.outputs.check(self.source, cases)
        if self.proofs is not None:
            make_folder(self.proofs)
        with open_results(self.outputs.results) as results:
            with listening(ProgressBar() if sys.stderr.isatty() else Listener()):
                jobs = make_jobs(cases, settings, self.proofs)
            stored = zip(jobs, stored_rows(jobs, results.rows), strict=True)
            waiting = [job for job, row in stored if not is_finished(job, row, self.retry)]
            comment(f"{len(jobs)} rows: {len(jobs) - len(waiting)} done, {len(waiting)} to run")
            if waiting:
                self._run(waiting, results)
            rows = [row for row in stored_rows(jobs, results.rows) if row]
            self._report(rows)
        return rows

    def _run(self, jobs: Sequence[Job], results: Results) -> None:
        bar = tqdm(total=len(jobs), unit="row", leave=False, disable=None)
        with bar, closing(self._rows(jobs)) as rows:
            for row in rows:
                results.append(row)
                with bar.external_write_mode():
                    comment(describe(row))
                bar.update()

    def _rows(self, jobs: Sequence[Job]) -> Generator[Row, None, None]:
        if self.scheduler is None:
            return run_here(run_job, jobs, self.at_once)
        from minilcf.batch.cluster import run_on_cluster

        return run_on_cluster(jobs, self.at_once, self.scheduler)

    def _report(self, rows: Sequence[Row]) -> None:
        comment(f"\n{summarise(rows)}")
        table, picture = as_csv(rows), as_svg(rows, _title(self.source))
        for path, content in (self.outputs.csv, table), (self.outputs.plot, picture):
            with open_output(path) as stream:
                stream.write(content)
        comment(printable(f"wrote {', '.join(attrs.astuple(self.outputs))}"))
