import pytest

from tests.minilcf.batch.workspace import Workspace

collect_ignore = ["faults"]


@pytest.fixture
def space(tmp_path):
    workspace = Workspace(tmp_path)
    yield workspace
    workspace.close()
