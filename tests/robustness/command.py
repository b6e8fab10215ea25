"""The `minilcf` command in a process of its own."""

import os
import signal
import subprocess
import sys

COMMAND = [sys.executable, "-m", "minilcf"]


def as_on_a_terminal():
    """A shell has a background job, as a test run may be, ignore Ctrl-C."""
    signal.signal(signal.SIGINT, signal.SIG_DFL)


def run(*words, stdin=b"", **options):
    """The exit code, standard output and standard error."""
    command = [*COMMAND, *words]
    options["env"] = options.get("env", os.environ) | {"PYTHONIOENCODING": "utf-8"}
    done = subprocess.run(command, input=stdin, capture_output=True, timeout=300, **options)
    assert b"Traceback" not in done.stderr
    return done.returncode, *(s.decode().replace("\r\n", "\n") for s in (done.stdout, done.stderr))
