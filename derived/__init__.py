"""Everything that is built on the kernel's rules and knows nothing of solvers.

The public names are listed in `__init__.pyi`, and each is imported on first use.
"""

import lazy_loader

from derived.host.shadows import refuse_shadows

refuse_shadows("kernel")

from derived.syntax.console import fall_back_to_ascii
from derived.trusted.syntax.printer import abbreviate
from kernel import install_printer

__getattr__, __dir__, __all__ = lazy_loader.attach_stub(__name__, __file__)

install_printer(abbreviate)
fall_back_to_ascii()
