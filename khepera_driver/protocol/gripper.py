"""The gripper turret's commands. Each returns at once, while the jaws or the arm still move."""

from khepera_driver.protocol import wire
from khepera_driver.protocol.link import Link

JAW_SECONDS = 0.6  # to open or close
ARM_SECONDS = 1.0  # to go up or down


class Gripper:
    """Made by `Khepera.find_gripper`."""

    def __init__(self, link: Link) -> None:
        self._link = link

    def read_versions(self) -> tuple[str, str]:
        """The turret's version and revision."""
        version, revision = self._link.ask("T,1,B", count=2, form=wire.VERSION)
        return version.decode(), revision.decode()

    def open_jaws(self) -> None:
        self._link.ask("T,1,D", 0)

    def close_jaws(self) -> None:
        self._link.ask("T,1,D", 1)

    def move_arm(self, position: int) -> None:
        """Higher is lower: about 180 is up, and 240 is down."""
        wire.require_within("the arm's position", 0, 255, position)
        self._link.ask("T,1,E", position)

    def read_resistivity(self) -> int:
        """Of the object held, on a scale that no source gives."""
        return self._read("T,1,F")

    def read_light_barrier(self) -> int:
        """0 when nothing is between the jaws."""
        return self._read("T,1,G")

    def read_jaw_opening(self) -> int:
        """In units of about 0.27 mm."""
        return self._read("T,1,H", 0)

    def read_arm_position(self) -> int:
        return self._read("T,1,H", 1)

    def read_jumpers(self) -> int:
        return self._read("T,1,J")

    def _read(self, head: str, *arguments: int) -> int:
        return self._link.read_integers(head, *arguments, count=1)[0]
