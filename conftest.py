"""Names for the doctests, and seeded property tests."""

import pytest
from hypothesis import HealthCheck, settings

import derived
import kernel

settings.register_profile(
    "seeded",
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
