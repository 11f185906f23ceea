import pytest

from gwo_scheduler.floor.errors import BlockedError
from gwo_scheduler.ros.nav2.error_codes import abort_error


@pytest.mark.parametrize(
    "code", [0, 1, 2, 100, 101, 102, 107, 200, 205, 9000, 9001, 9002, 9003, 77]
)
def test_a_fault_or_an_unknown_cause_is_no_blocked_way(code):
    assert not isinstance(abort_error(code, ""), BlockedError)


@pytest.mark.parametrize("code", [104, 105, 106, 206, 208, 714])
def test_no_path_or_no_progress_is_a_blocked_way(code):
    assert isinstance(abort_error(code, ""), BlockedError)
