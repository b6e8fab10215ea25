"""Turn cases into jobs by hashing their files, and find the stored rows that answer them."""

import hashlib
import os
import re
from collections import defaultdict
from collections.abc import Iterable, Sequence
from concurrent.futures import ThreadPoolExecutor, wait
from typing import Any

import attrs

from derived.host.phases import Phase
from derived.host.progress import phase
from minilcf.batch.cases import PROOF_SUFFIX, Case
from minilcf.batch.rows import Row, Settings, this_release


@attrs.frozen
class Job:
    """A case with all else that a worker needs to produce its row."""

    case: Case
    digests: dict[str, str | None]
    """The SHA-256 of each input, by path."""
    settings: Settings
    proof: str | None = None
    """Where to save the proof, if anywhere."""

    def row(self, **report: Any) -> Row:
        """Return the job's row, with the fields that its worker reported."""
        formula, certificate = self.case.formula, self.case.certificate
        return Row(
            formula=formula.name,
            formula_sha256=self.digests[formula.path],
            certificate=certificate.name if certificate else None,
            certificate_sha256=self.digests[certificate.path] if certificate else None,
            settings=self.settings,
            proof=os.path.basename(self.proof) if self.proof and "verdict" in report else None,
            **report,
        )


def sha256(path: str) -> str | None:
    """Return an ordinary file's hash, and otherwise None: a pipe or a device might never end."""
    if not os.path.isfile(path):
        return None
    try:
        with open(path, "rb") as stream:
            return hashlib.file_digest(stream, "sha256").hexdigest()
    except OSError:
        return None


def make_jobs(cases: Sequence[Case], settings: Settings, proofs: str | None = None) -> list[Job]:
    """Return a job for each case. `proofs` is the folder in which to save proofs, if any."""
    paths = list({file.path for case in cases for file in case.inputs})
    pool, digests = ThreadPoolExecutor(), {}
    try:
        with phase(Phase.HASH_INPUTS, len(paths)) as hashing:
            for path, digest in [(path, pool.submit(sha256, path)) for path in paths]:
                while not wait([digest], 0.1).done:  # Windows would not let Ctrl-C end a wait
                    pass
                digests[path] = digest.result()
                hashing.advance()
    finally:
        pool.shutdown(wait=False, cancel_futures=True)  # Ctrl-C does not wait for a large file
    jobs = [Job(case, {f.path: digests[f.path] for f in case.inputs}, settings) for case in cases]
    return [attrs.evolve(job, proof=_proof_path(job, proofs)) for job in jobs] if proofs else jobs


def _proof_path(job: Job, folder: str) -> str:
    """Return where to save a job's proof. A hash tells apart formulas with the same name."""
    inputs = repr([(file.name, job.digests[file.path]) for file in job.case.inputs])
    mark = hashlib.sha256(inputs.encode()).hexdigest()[:8]
    stem = os.path.basename(job.case.formula.name)[:60]
    return os.path.join(os.path.abspath(folder), f"{stem}.{mark}{PROOF_SUFFIX}")


def stored_rows(jobs: Iterable[Job], rows: Iterable[Row]) -> list[Row | None]:
    """Return for each job the newest row on the same files that still holds, or None."""
    by_identity = defaultdict(list)
    for row in rows:
        by_identity[_identity(row)].append(row)

    def newest(job: Job) -> Row | None:
        same = by_identity[_identity(job.row(reason="lost"))]
        return next((row for row in reversed(same) if _holds(row, job.settings)), None)

    return list(map(newest, jobs))


def is_finished(job: Job, row: Row | None, retry: bool) -> bool:
    """Return whether a job with this stored row need not be run again."""
    if row is not None and row.reason is None:
        return job.proof is None or os.path.exists(job.proof)
    return row is not None and not retry and row.reason != "lost"


def _identity(row: Row) -> tuple[object, ...]:
    """Return what two rows must share for one to stand for the other."""
    settings = row.settings
    search = (
        None if row.certificate else (settings.solver, settings.preprocess, settings.check_only)
    )
    return row.formula, row.formula_sha256, row.certificate, row.certificate_sha256, search


def _holds(row: Row, now: Settings) -> bool:
    """Return whether a stored row is still the answer under the present settings.

    A row that stopped at a limit holds until that limit is raised. A row from an earlier release
    never holds, since a reader may have been corrected since.
    """
    if _release_numbers(row.release) < _release_numbers(this_release()):
        return False
    if now.strict and row.warnings:
        return False
    if row.settings.strict and not now.strict and row.reason == "unreadable":
        return False
    match row.reason:
        case "timeout":
            return now.timeout <= row.settings.timeout
        case "memory":
            return now.memory <= row.settings.memory
        case "limit":
            return now.limits == row.settings.limits
    return True


def _release_numbers(release: str) -> list[int]:
    return [int(number) for number in re.findall(r"\d{1,9}", release)[:3]]
