"""Files that are written only once the kernel has accepted them, as they will be read."""

from collections.abc import Callable, Iterator
from contextlib import contextmanager
from typing import IO

from derived.runtime.errors import CertificateError, InputError, InternalError
from derived.runtime.files import InputFile
from derived.runtime.output import open_output
from derived.runtime.progress import phase
from kernel import Theorem
from minilcf.question import Question
from qbf.frontend.problem import Problem
from qbf.replay import prove_from


@contextmanager
def read_back(path: str, write: Callable[[IO[bytes]], object]) -> Iterator[InputFile]:
    """What `write` gives, for the block to check. If that succeeds, it goes to `path`."""
    import tempfile  # only here, since start-up counts

    with tempfile.TemporaryFile() as draft:
        write(draft)
        yield (file := InputFile(path, draft))
        _publish(file)


def _publish(file: InputFile) -> None:
    with open_output(file.name) as stream:
        stream.writelines(file.chunks())


@contextmanager
def proof_saved(question: Question, path: str | None) -> Iterator[None]:
    """Write the block's inferences. Before a verdict is reported, the file is loaded and named."""
    if path is None:
        yield
        return
    import tempfile

    from derived.saved.saving import Writer
    from derived.saved.storage import load_proof

    def finish(theorem: Theorem) -> None:
        writer.end([("", theorem)])
        with phase("check saved proof"):
            try:
                question.confirm(load_proof(file := InputFile(path, draft)))
            except (CertificateError, InputError) as error:
                raise InternalError(f"the proof for {path} does not load: {error}") from None
        _publish(file)

    with tempfile.TemporaryFile() as draft, Writer(draft, lambda _: None).watching() as writer:
        question.before_report = finish
        yield


def save_certificate(
    question: Question, problem: Problem, path: str, write: Callable[[IO[bytes]], object]
) -> Theorem:
    """The theorem that `minilcf check` will get from the file."""
    with read_back(path, write) as file:
        try:
            theorem = prove_from(problem, file)
        except (CertificateError, InputError) as error:
            raise InternalError(f"the certificate for {path} does not check: {error}") from None
        question.confirm(theorem)
    return theorem
