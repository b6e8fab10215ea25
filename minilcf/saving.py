"""Files that are written only once the kernel has accepted them, as they will be read."""

from collections.abc import Callable, Iterator
from contextlib import contextmanager
from typing import IO

from derived.runtime.errors import CertificateError, InputError, InternalError
from derived.runtime.files import InputFile
from derived.runtime.output import open_output
from derived.runtime.progress import phase
from derived.runtime.scratch import temporary_file
from kernel import Theorem
from qbf.formats.table import Certificate
from qbf.question import QbfQuestion


@contextmanager
def read_back(path: str, write: Callable[[IO[bytes]], object]) -> Iterator[InputFile]:
    """What `write` gives, for the block to check. If that succeeds, it goes to `path`."""
    with temporary_file() as draft:
        write(draft)
        yield (file := InputFile(path, draft))
        _publish(file)


def _publish(file: InputFile) -> None:
    with open_output(file.name) as stream:
        stream.writelines(file.chunks())


@contextmanager
def proof_saved(question: QbfQuestion, path: str | None) -> Iterator[Callable[[Theorem], None]]:
    """Write the block's inferences. The function that it gets loads the file, and then names it."""
    if path is None:
        yield lambda theorem: None
        return
    from derived.saved.saving import Writer
    from derived.saved.storage import load_proof

    def finish(theorem: Theorem) -> None:
        writer.end([("", theorem)])
        with phase("check saved proof"):
            try:
                question.answer(load_proof(file := InputFile(path, draft)))
            except (CertificateError, InputError) as error:
                raise InternalError(f"the proof for {path} does not load: {error}") from None
        _publish(file)

    with temporary_file() as draft, Writer(draft, lambda _: None).watching() as writer:
        yield finish


def save_certificate(
    question: QbfQuestion, path: str, write: Callable[[IO[bytes]], object]
) -> Theorem:
    """The theorem that `minilcf check` will get from the file."""
    with read_back(path, write) as file:
        try:
            return question.check(question.read(file))
        except (CertificateError, InputError) as error:
            raise InternalError(f"the certificate for {path} does not check: {error}") from None


def save_as(
    question: QbfQuestion, certificate: Certificate, path: str, format: str | None = None
) -> Theorem:
    """The same for a record, in this format or in that of the suffix."""
    from qbf.writing import format_of, print_certificate

    formula, format = question.problem.formula, format or format_of(path)
    return save_certificate(
        question, path, lambda stream: print_certificate(stream, formula, certificate, format)
    )
