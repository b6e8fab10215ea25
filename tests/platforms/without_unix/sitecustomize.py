"""Takes away what Windows lacks, in every Python that has this folder on its PYTHONPATH.

psutil and subprocess have other code for Windows, so they keep what they need to work here.
"""

import os
import select
import signal
import subprocess
import sys
from types import SimpleNamespace

import psutil

psutil.signal = subprocess.signal = SimpleNamespace(**vars(signal))
if hasattr(psutil, "_psposix"):
    psutil._psposix.select = SimpleNamespace(**vars(select))

_GONE = {
    os: "fork forkpty killpg setsid getpgid pread mkfifo wait sched_getaffinity sched_setaffinity",
    select: "poll",
    signal: "SIGALRM SIGCHLD SIGCONT SIGHUP SIGKILL SIGPIPE SIGQUIT SIGSTOP SIGUSR1 SIGUSR2 "
    "alarm setitimer pthread_sigmask sigpending",
}
for module, names in _GONE.items():
    for name in names.split():
        vars(module).pop(name, None)
sys.modules["fcntl"] = sys.modules["resource"] = None
