"""Names for the doctests, and seeded property tests."""

import sys
import threading

import pytest
from hypothesis import HealthCheck, settings

import derived
import kernel
import minilcf
from derived.host.processes import runner
from derived.saved import keeping
from tests import rounds

collect_ignore = ["minilcf/batch/cluster.py", "minilcf/views/explorer/widget.py"]  # need extras
if sys.platform != "win32":
    collect_ignore.append("derived/host/processes/windows.py")


def pytest_addoption(parser):
    parser.addoption("--thorough", action="store_true", help="run every round of property tests")


def pytest_configure(config):
    runner._threads = threading.active_count  # or xdist's idle thread would rule out every fork
    config.addinivalue_line("filterwarnings", "ignore:This process.*multi-threaded")
    rounds.thorough = config.getoption("--thorough")
    settings.register_profile(
        "seeded",
        max_examples=len(rounds.rounds(100)),
        derandomize=True,
        database=None,
        deadline=None,
        suppress_health_check=list(HealthCheck),
    )
    settings.load_profile("seeded")


@pytest.fixture(autouse=True, scope="session")
def _doctest_names(doctest_namespace):
    for package in minilcf, kernel, derived:
        doctest_namespace.update({name: getattr(package, name) for name in package.__all__})
    doctest_namespace.update({name: kernel.Var(name) for name in "pqr"})


@pytest.fixture(autouse=True)
def _doctests_write_into_a_folder_of_their_own(request):
    if isinstance(request.node, pytest.DoctestItem):
        request.getfixturevalue("monkeypatch").chdir(request.getfixturevalue("tmp_path"))


@pytest.fixture(autouse=True)
def _keeping_proofs_ends_with_the_test():
    """A notebook or a sheet turns it on for good, and later tests of memory would then fail."""
    was_on = bool(keeping._keeping)
    yield
    if keeping._keeping and not was_on:
        keeping._keeping[0].close()
