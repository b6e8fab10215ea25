"""Package minilcf for Pyodide, the Python that runs in a browser: wheels and a JupyterLite site."""

import base64
import hashlib
import json
import shutil
import subprocess
import sys
import tempfile
import zipfile
from importlib import metadata
from importlib.util import find_spec
from pathlib import Path

from derived.trusted.errors import InputError, LimitError
from minilcf.course import write_course

PYODIDE = "314.0.6"
"""The release of Pyodide that the extra `lite` loads. Its wheels have the tags below."""
_TAGS = "--python-version", "3.14", "--platform", "pyemscripten_2026_0_wasm32"
_PACKAGES = "kernel", "derived", "sat_replay", "qbf", "minilcf"
_SOURCES = ".py", ".pyi", ".typed", ".js", ".css", ".ml"
_INSTALL = (
    "# In the browser, run this first. It installs minilcf from this site.\n%pip install -q minilcf"
)


def write_wheels(folder: Path, *more: str) -> None:
    """Write a pure-Python wheel of this install, and download its dependencies and `more`."""
    needs = [r for r in metadata.requires("minilcf") or () if ";" not in r]
    _run("pip", "download", "--quiet", "--only-binary=:all:", *_TAGS, "-d", folder, *needs, *more)
    version, root = metadata.version("minilcf"), Path(__file__).parents[1]
    files = {
        path.relative_to(root).as_posix(): path.read_bytes()
        for package in _PACKAGES
        for path in sorted((root / package).rglob("*"))
        if path.suffix in _SOURCES and "examples" not in path.relative_to(root).parts
    }
    about = ["Metadata-Version: 2.1", "Name: minilcf", f"Version: {version}"]
    about += (f"Requires-Dist: {need}" for need in needs)
    info = f"minilcf-{version}.dist-info"
    files[f"{info}/METADATA"] = "\n".join([*about, ""]).encode()
    files[f"{info}/WHEEL"] = b"Wheel-Version: 1.0\nRoot-Is-Purelib: true\nTag: py3-none-any\n"
    record = [f"{name},sha256={_digest(data)},{len(data)}" for name, data in files.items()]
    files[f"{info}/RECORD"] = "\n".join([*record, f"{info}/RECORD,,", ""]).encode()
    with zipfile.ZipFile(
        folder / f"minilcf-{version}-py3-none-any.whl", "w", zipfile.ZIP_DEFLATED
    ) as wheel:
        for name, data in files.items():
            wheel.writestr(name, data)


def _digest(data: bytes) -> str:
    return base64.urlsafe_b64encode(hashlib.sha256(data).digest()).decode().rstrip("=")


def build_site(site: Path, notebooks: Path | None, pyodide: Path | None) -> None:
    """Build a JupyterLite site with the notebooks, by default the course. A failure leaves none."""
    if not find_spec("jupyterlite_pyodide_kernel"):
        raise InputError("this needs JupyterLite: install minilcf with the extra `lite`")
    if site.exists() and (not site.is_dir() or any(site.iterdir())):
        raise InputError(f"{site} is in the way: name a new or an empty folder")
    if pyodide and not (pyodide / "pyodide.mjs").is_file():
        raise InputError(f"{pyodide} is no copy of Pyodide: it has no pyodide.mjs")
    with tempfile.TemporaryDirectory() as scratch:
        work = Path(scratch)
        if notebooks:
            shutil.copytree(
                notebooks, work / "files", ignore=shutil.ignore_patterns(".*", "__pycache__")
            )
        else:
            list(write_course(work / "files"))
        for path in (work / "files").rglob("*.ipynb"):
            _add_install_cell(path)
        if pyodide:
            shutil.copytree(pyodide, work / "static" / "pyodide")
        write_wheels(work / "pypi", "comm")  # Jupyter's kernel would fetch comm from PyPI
        # With no fallback, nobody else's package of our name can be installed in our place.
        kernel = {"@jupyterlite/pyodide-kernel-extension:kernel": {"disablePyPIFallback": True}}
        settings = {"appName": "minilcf", "litePluginSettings": kernel}
        (work / "jupyter-lite.json").write_bytes(
            json.dumps({"jupyter-config-data": settings}).encode()
        )
        _run(
            "jupyterlite_core",
            "build",
            "--apps=lab",
            "--no-sourcemaps",
            "--output-dir=site",
            cwd=work,
        )
        try:
            shutil.copytree(work / "site", site, dirs_exist_ok=True)
        except OSError as error:
            shutil.rmtree(site, ignore_errors=True)
            raise InputError(f"{site}: cannot be written: {error.strerror or error}") from None


def _add_install_cell(path: Path) -> None:
    cell = {"cell_type": "code", "id": "install", "metadata": {}, "source": _INSTALL}
    try:
        notebook = json.loads(path.read_bytes())
        notebook["cells"].insert(0, cell | {"execution_count": None, "outputs": []})
        notebook["metadata"]["kernelspec"] = {"name": "python", "display_name": "Python (Pyodide)"}
    except (ValueError, LookupError, TypeError, AttributeError):
        raise InputError(f"{path.name} is not a notebook") from None
    path.write_bytes(json.dumps(notebook, indent=1).encode())


def _run(module: str, *words: str | Path, cwd: Path | None = None) -> None:
    """Run `python -m module`, and report the end of its output if it fails."""
    command = [sys.executable, "-m", module, *words]
    done = subprocess.run(command, cwd=cwd, capture_output=True, encoding="utf-8", errors="replace")
    if done.returncode:
        last = "\n".join((done.stderr or done.stdout).strip().splitlines()[-5:])
        raise LimitError(f"{module} failed:\n{last}")
