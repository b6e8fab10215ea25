"""Files that are written only once the kernel has accepted them, as they will be read."""

from collections.abc import Callable, Iterator
from contextlib import contextmanager
from typing import IO

from derived.runtime.errors import CertificateError, InputError, InternalError
from derived.runtime.files import InputFile
from derived.runtime.output import open_output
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
        with open_output(path) as stream:
            stream.writelines(file.chunks())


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
