import pytest
from khepera.observer import new_namespace
from ros.cell_client import CellClient

from gwo_scheduler.search.solve import warm_up


@pytest.fixture(scope="session")
def compiled():
    """Fills the kernels' cache, so that no node of a test has to compile them."""
    warm_up("hybrid")
    warm_up("hybrid", with_rules=True)


@pytest.fixture
def client(context):
    with CellClient(context, new_namespace()) as client:
        yield client
