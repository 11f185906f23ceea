import shutil
import subprocess

import pytest

from support import ROOT


@pytest.fixture
def source(tmp_path):
    """A copy of the checkout without what git ignores, placed as in a colcon workspace."""
    listing = ("git", "ls-files", "-z", "--cached", "--others", "--exclude-standard")
    if not (ROOT / ".git").exists():
        pytest.skip("needs a git checkout")
    copy = tmp_path / "workspace" / "src" / "gwo_scheduler"
    for name in subprocess.check_output(listing, cwd=ROOT, text=True).split("\0"):
        if (ROOT / name).is_file():
            (copy / name).parent.mkdir(parents=True, exist_ok=True)
            shutil.copy(ROOT / name, copy / name)
    return copy
