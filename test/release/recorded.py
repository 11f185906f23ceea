"""The release's files, and the rule that what it offered may grow but not change."""

import json
from pathlib import Path

RELEASE = Path(__file__).with_name("a7576b8")


def recorded(name):
    return json.loads((RELEASE / f"{name}.json").read_text(encoding="utf-8"))


# How the lists under these keys may grow. Any other value must stay as it is.
_LISTS = {
    "positional": lambda then, now: now[: len(then)] == then,
    "fields": lambda then, now: now[: len(then)] == then,
    "choices": lambda then, now: set(then) <= set(now),
    "required": lambda then, now: set(now) <= set(then),
}


def breaks(then, now, path=()):
    """In words, each thing of `then` that `now` lacks or has changed."""
    if isinstance(then, dict) and isinstance(now, dict):
        found = []
        for key, value in then.items():
            if key in now:
                found += breaks(value, now[key], (*path, key))
            else:
                found.append(f"{' > '.join((*path, key))}: is gone")
        return found
    if isinstance(then, list) and isinstance(now, list) and path[-1] in _LISTS:
        is_kept = _LISTS[path[-1]](then, now)
    else:
        is_kept = repr(then) == repr(now)  # to ROS, 1 is neither 1.0 nor true
    return [] if is_kept else [f"{' > '.join(path)}: was {then!r}, is {now!r}"]
