"""Keeps a demo's DDS traffic on this machine, and apart from other ROS programs."""

import os
import random
import socket

from gwo_scheduler.documents.errors import InputError

# The ports of higher domains lie among those that Linux hands out to any program.
_SAFE_DOMAINS = range(1, 101)
_MAX_DOMAIN = 232


def isolate() -> int:
    """Set the environment before rclpy starts, and return the domain: the user's, or a free one."""
    os.environ["ROS_AUTOMATIC_DISCOVERY_RANGE"] = "LOCALHOST"
    os.environ.pop("ROS_STATIC_PEERS", None)
    given = os.environ.get("ROS_DOMAIN_ID", "").strip()
    if given and not (given.isascii() and given.isdigit() and int(given) <= _MAX_DOMAIN):
        raise InputError(f"ROS_DOMAIN_ID: expected a number from 0 to {_MAX_DOMAIN}, not {given!r}")
    domain = int(given) if given else _free_domain()
    os.environ["ROS_DOMAIN_ID"] = str(domain)
    return domain


def _free_domain() -> int:
    domains = random.sample(_SAFE_DOMAINS, len(_SAFE_DOMAINS))
    return next(filter(_is_free, domains), domains[0])


def _is_free(domain: int) -> bool:
    """By the RTPS port mapping, a domain's first participant listens on this port."""
    with socket.socket(socket.AF_INET, socket.SOCK_DGRAM) as probe:
        try:
            probe.bind(("127.0.0.1", 7410 + 250 * domain))
        except OSError:
            return False
    return True
