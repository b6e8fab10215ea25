from derived import *  # noqa: F403
from kernel import *  # noqa: F403
from minilcf.export import hol_light_script as hol_light_script
from minilcf.recording import Recording as Recording
from minilcf.recording import record as record
from minilcf.views import *  # noqa: F403
from qbf import *  # noqa: F403
from sat_replay import *  # noqa: F403

__version__: str
