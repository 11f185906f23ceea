"""What can go wrong between the host and the simulated robot. All is off by default."""

import random
from dataclasses import dataclass

from gwo_scheduler.documents.arguments import settle_numbers

_DIGITS = b"0123456789"


@dataclass(frozen=True)
class Faults:
    # Shares of the replies, from 0 to 1.
    damaged: float = 0.0  # in any one of the next seven ways
    missing: float = 0.0
    late: float = 0.0  # those behind a late reply wait for it
    split: float = 0.0
    garbled: float = 0.0  # one byte is replaced by any other
    changed_digit: float = 0.0
    lost_byte: float = 0.0
    stale_bytes: float = 0.0  # noise comes ahead of the reply
    # The share of the requests that reach the robot with a changed digit.
    changed_request: float = 0.0
    lateness: float = 0.35  # s
    cut: bool = False  # no byte passes either way, as when the robot's end of the cable is out
    unplugged: bool = False  # the device is gone too, as when a USB adapter is pulled

    def __post_init__(self) -> None:
        settle_numbers(self)


REPLY_FAULTS = ("missing", "late", "split", "garbled", "changed_digit", "lost_byte", "stale_bytes")


def draw_reply_faults(faults: Faults, chance: random.Random) -> set[str]:
    drawn = {name for name in REPLY_FAULTS if strikes(getattr(faults, name), chance)}
    if strikes(faults.damaged, chance):
        drawn.add(chance.choice(REPLY_FAULTS))
    return drawn


def strikes(share: float, chance: random.Random) -> bool:
    return share > 0 and chance.random() < share


def damage(reply: bytes, faults: set[str], chance: random.Random) -> bytes:
    if "changed_digit" in faults:
        reply = change_digit(reply, chance)
    if "garbled" in faults:
        place = chance.randrange(len(reply))
        reply = _replaced(reply, place, bytes([reply[place] ^ chance.randrange(1, 256)]))
    if "lost_byte" in faults:
        reply = _replaced(reply, chance.randrange(len(reply)), b"")
    if "stale_bytes" in faults:
        reply = chance.randbytes(chance.randint(1, 8)) + chance.choice([b"", b"\r\n"]) + reply
    return b"" if "missing" in faults else reply


def change_digit(line: bytes, chance: random.Random) -> bytes:
    places = [place for place, byte in enumerate(line) if byte in _DIGITS]
    if not places:
        return line
    place = chance.choice(places)
    return _replaced(line, place, bytes([chance.choice([d for d in _DIGITS if d != line[place]])]))


def _replaced(line: bytes, place: int, new: bytes) -> bytes:
    return line[:place] + new + line[place + 1 :]
