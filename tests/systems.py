"""Marks for the tests of what only some systems have."""

import os
import shutil
import subprocess
import sys

import pytest

WINDOWS = sys.platform == "win32"
needs_unix = pytest.mark.skipif(WINDOWS, reason="Windows has no such signals, pipes or shell")
needs_fork = pytest.mark.skipif(not hasattr(os, "fork"), reason="needs fork")
needs_windows = pytest.mark.skipif(not WINDOWS, reason="only Windows has this")
needs_yosys = pytest.mark.skipif(not shutil.which("yosys"), reason="needs yosys")


def synthesise(verilog, aiger):
    """Have yosys turn Verilog into AIGER, as the message that refuses Verilog advises."""
    script = (
        f"read_verilog {verilog}; synth -flatten -auto-top; aigmap; write_aiger -symbols {aiger}"
    )
    subprocess.run(["yosys", "-q", "-p", script], check=True)
