"""Take a saved proof, which lists the kernel's own inferences, as a certificate."""

import weakref
from typing import ClassVar

from derived.advice.arguments import checked
from derived.host.scratch import room_needed
from derived.trusted.files import InputFile
from sat_replay.formats.detection import Format


@checked
class SavedProof:
    """A file from `--save-proof` or `save_proof`, not yet loaded. A large one is kept on disk."""

    verdict: ClassVar[None] = None

    def __init__(self, file: InputFile) -> None:
        import tempfile  # only here, since start-up counts

        copy = tempfile.SpooledTemporaryFile(1 << 24)  # noqa: SIM115
        weakref.finalize(self, copy.close)
        with room_needed():
            for chunk in file.chunks():
                copy.write(chunk)
            self.file = InputFile(file.name, copy)

    def __repr__(self) -> str:
        return f"<SavedProof: {self.file.size:,} bytes>"


SAVED = Format(
    "saved proof",
    (".lcf",),
    lambda opening: opening.file.head.startswith(b"minilcf proof"),
    lambda file, _: SavedProof(file),
)
