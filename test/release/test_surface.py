"""What the release offered to programs and scripts is still there."""

import pytest
from release import command_surface, interface_surface, launch_surface, python_surface
from release.recorded import breaks, recorded

READERS = {
    "python": python_surface.read,
    "commands": command_surface.read,
    "launch": launch_surface.read,
    "interfaces": interface_surface.read,
}


@pytest.mark.parametrize("name", READERS)
def test_nothing_is_gone_or_changed(name):
    assert breaks(recorded(f"surface/{name}"), READERS[name]()) == []
