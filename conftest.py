"""Names for the doctests, and seeded property tests."""

import pytest
from hypothesis import HealthCheck, settings

import derived
import kernel
from tests import rounds


def pytest_addoption(parser):
    parser.addoption("--thorough", action="store_true", help="run every round of property tests")


def pytest_configure(config):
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
    for package in kernel, derived:
        doctest_namespace.update({name: getattr(package, name) for name in package.__all__})
    doctest_namespace.update({name: kernel.Var(name) for name in "pqr"})
