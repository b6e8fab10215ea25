import os

import pytest

from tests.systems import WINDOWS


@pytest.fixture
def fake_depqbf(tmp_path, monkeypatch):
    """Makes a shell script the first `depqbf` on PATH. It adds its arguments to a file."""

    if WINDOWS:
        pytest.skip("Windows has no /bin/sh")

    def install(body, version="5.01"):
        folder = tmp_path / "a b; c"  # no shell may read the path
        folder.mkdir()
        script = folder / "depqbf"
        script.write_text(
            "#!/bin/sh\n"
            f'if [ "$1" = --version ]; then echo "DepQBF {version}"; exit; fi\n'
            f'echo "$@" >> "{tmp_path}/arguments"\n{body}\n'
        )
        script.chmod(0o755)
        monkeypatch.setenv("PATH", f"{folder}{os.pathsep}{os.environ['PATH']}")

    return install
