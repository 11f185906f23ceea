import pytest
from khepera.observer import new_namespace
from ros.cell_client import CellClient

from gwo_scheduler.search.hybrid.needs import Needs
from gwo_scheduler.search.hybrid.relinking.hunters import DueDateHunter, TabuHunter
from gwo_scheduler.search.warm_up import warm_up


@pytest.fixture(scope="session")
def compiled():
    """Fills the kernels' cache, so that no node of a test has to compile them."""
    warm_up("hybrid", Needs(hunter=TabuHunter))
    warm_up("hybrid", Needs(rules=True, hunter=DueDateHunter))


@pytest.fixture
def client(context):
    with CellClient(context, new_namespace()) as client:
        yield client
