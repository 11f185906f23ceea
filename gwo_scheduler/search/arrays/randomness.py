"""SplitMix64. Each wolf owns a stream, so results don't depend on which thread runs it."""

import numpy as np
from numpy.typing import NDArray

from gwo_scheduler.search.arrays.compilation import Record, inner, signed

_STEP = np.uint64(0x9E3779B97F4A7C15)


def streams(seed: int, count: int) -> NDArray[np.uint64]:
    """Starting states for the `stream` field of `count` records."""
    return np.random.SeedSequence(seed % 2**64).generate_state(count, np.uint64).astype(np.uint64)


@inner
def _scramble(state: np.uint64) -> np.uint64:
    state = (state ^ (state >> np.uint64(30))) * np.uint64(0xBF58476D1CE4E5B9)
    state = (state ^ (state >> np.uint64(27))) * np.uint64(0x94D049BB133111EB)
    return state ^ (state >> np.uint64(31))


@inner
def _draw(owner: Record) -> int:
    """31 random bits."""
    owner.stream += _STEP
    return signed(_scramble(owner.stream) >> np.uint64(33))


@inner
def uniform(owner: Record) -> float:
    """Strictly between 0 and 1."""
    return (_draw(owner) + 0.5) * 2.0**-31


@inner
def exponential(owner: Record) -> float:
    """With a mean of 1."""
    return -float(np.log(np.float32(uniform(owner))))


@inner
def below(owner: Record, count: int) -> int:
    return (_draw(owner) * count) >> 31


@inner
def run_length(owner: Record, go_on: float) -> int:
    """1 or more: each further step has the probability `go_on`."""
    length, chance, drawn = 1, go_on, uniform(owner)
    while drawn < chance:
        length += 1
        chance *= go_on
    return length


@inner
def new_key(owner: Record) -> np.uint32:
    return np.uint32(_draw(owner))


@inner
def uniform_pair(key: np.uint32, index: int) -> tuple[np.float32, np.float32]:
    """Two 16-bit fractions that depend on no earlier draw, so a loop over `index` vectorises."""
    bits = np.uint32(key + np.uint32(index) * np.uint32(0x9E3779B9))
    bits = np.uint32(np.uint32(bits ^ (bits >> np.uint32(16))) * np.uint32(0x85EBCA6B))
    bits = np.uint32(np.uint32(bits ^ (bits >> np.uint32(13))) * np.uint32(0xC2B2AE35))
    bits = np.uint32(bits ^ (bits >> np.uint32(16)))
    high, low = np.int32(bits >> np.uint32(16)), np.int32(bits & np.uint32(0xFFFF))
    half, unit = np.float32(0.5), np.float32(2.0**-16)
    return (np.float32(high) + half) * unit, (np.float32(low) + half) * unit
