# The rules that take text come first, so that a type checker keeps them over the kernel's own.
from minilcf.rules import *  # noqa: F403, I001
from derived import *  # noqa: F403
from kernel import *  # type: ignore[assignment]  # noqa: F403
from minilcf.batch.exercises import load_sheet as load_sheet
from minilcf.export import hol_light_script as hol_light_script
from minilcf.recording import Recording as Recording
from minilcf.recording import Step as Step
from minilcf.recording import record as record
from minilcf.views import *  # noqa: F403
from qbf import *  # noqa: F403
from sat_replay import *  # noqa: F403

__version__: str
