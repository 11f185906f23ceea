import gc
import os

import pytest
from hypothesis import HealthCheck, settings

from gwo_scheduler.cli.main import main
from support import Processes, free_domain

# As the command does. Collecting among the libraries' many objects slows their import.
gc.set_threshold(100_000)

# Set before anything imports rclpy, and inherited by every process that a test starts.
os.environ["ROS_AUTOMATIC_DISCOVERY_RANGE"] = "LOCALHOST"
os.environ.setdefault("ROS_DOMAIN_ID", str(free_domain()))
if worker := os.environ.get("PYTEST_XDIST_WORKER"):
    domain = int(os.environ["ROS_DOMAIN_ID"]) + int(worker.removeprefix("gw"))
    os.environ["ROS_DOMAIN_ID"] = str(1 + domain % 100)
# On a busy computer, BLAS's threads spin while they wait for each other.
os.environ.setdefault("OPENBLAS_NUM_THREADS", "1")

settings.register_profile(
    "seeded",
    derandomize=True,
    deadline=None,
    database=None,
    max_examples=60,
    suppress_health_check=[HealthCheck.too_slow],
)
settings.load_profile("seeded")


def pytest_configure(config):
    config.pluginmanager.import_plugin("workers")


@pytest.fixture(scope="session", autouse=True)
def _log_folder(tmp_path_factory):
    """Keeps the tests' run logs out of the user's own."""
    os.environ["ROS_LOG_DIR"] = str(tmp_path_factory.mktemp("ros-log"))


@pytest.fixture
def processes(tmp_path):
    with Processes(tmp_path) as started:
        yield started


@pytest.fixture(scope="module")
def context():
    import rclpy  # here, so that the planning tests need no ROS

    context = rclpy.Context()
    rclpy.init(context=context)
    yield context
    context.shutdown()


@pytest.fixture
def command(capsys, tmp_path, monkeypatch):
    """Runs a command line in an empty folder. Gives its status, its output and its errors."""
    monkeypatch.chdir(tmp_path)
    return lambda line: (main(line.split()), *capsys.readouterr())
