"""Marks for the tests of what only some systems have."""

import os
import sys

import pytest

WINDOWS = sys.platform == "win32"
needs_unix = pytest.mark.skipif(WINDOWS, reason="Windows has no such signals, pipes or shell")
needs_fork = pytest.mark.skipif(not hasattr(os, "fork"), reason="needs fork")
needs_windows = pytest.mark.skipif(not WINDOWS, reason="only Windows has this")
