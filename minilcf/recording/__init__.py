"""Proof recording: keep every inference of a block, under the rules and phases that made it."""

from minilcf.recording.recorder import record
from minilcf.recording.steps import Recording, Step

__all__ = ["Recording", "Step", "record"]
