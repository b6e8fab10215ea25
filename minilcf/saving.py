"""Write a certificate or proof only after the kernel has accepted the very bytes of the file."""

from collections.abc import Callable, Iterator
from contextlib import contextmanager
from typing import IO

from derived.host.phases import Phase
from derived.host.progress import phase
from derived.host.scratch import temporary_file
from derived.trusted.errors import CertificateError, InputError, InternalError
from derived.trusted.files import InputFile
from derived.trusted.output import open_output
from kernel import Theorem
from sat_replay.trusted.question import Question


@contextmanager
def read_back(
    path: str, write: Callable[[IO[bytes]], object], as_verilog: bool = False
) -> Iterator[InputFile]:
    """Give the block a draft made by `write`. If the block succeeds, copy the draft to `path`.

    With `as_verilog` the draft is AIGER, and is copied gate for gate.
    """
    with temporary_file() as draft:
        write(draft)
        yield (file := InputFile(path, draft))
        if as_verilog:
            from sat_replay.trusted.verilog import write_verilog

            write_verilog(file)
        else:
            _publish(file)


def _publish(file: InputFile) -> None:
    with open_output(file.name) as stream:
        stream.writelines(file.chunks())


@contextmanager
def proof_saved(question: Question, path: str | None) -> Iterator[Callable[[Theorem], None]]:
    """Write the block's inferences to a draft, and give the block a function that saves it.

    That function takes the final theorem. It loads the draft, checks that the result answers the
    question, and only then copies it to `path`. With no path, nothing is saved.
    """
    if path is None:
        yield lambda theorem: None
        return
    from derived.saved.saving import Writer
    from derived.saved.storage import load_proof

    def finish(theorem: Theorem) -> None:
        writer.end([("", theorem)])
        with phase(Phase.CHECK_SAVED_PROOF):
            try:
                question.answer(load_proof(file := InputFile(path, draft)))
            except (CertificateError, InputError) as error:
                raise InternalError(f"the proof for {path} does not load: {error}") from None
        _publish(file)

    with temporary_file() as draft, Writer(draft, lambda _: None).watching() as writer:
        yield finish
