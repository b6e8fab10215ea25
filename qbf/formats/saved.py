"""A saved proof as a certificate: the kernel's own inferences, for a formula of any shape."""

import weakref
from typing import ClassVar

from derived.host.scratch import room_needed
from derived.trusted.files import InputFile
from sat_replay.formats.detection import Format


class SavedProof:
    """The file's content, which is kept on disk if it is large."""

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
