"""Readings as compact text. `unpack` in readings.js is the way back."""

import base64
import math
import zlib
from typing import Any

import numpy as np

from stressblock.core.numerics import Array

# Of a channel's range. No instrument resolves more, and its steps fit 32 bits.
_DIGITS = 7
# So many readings show how many decimals a channel is logged with.
_SAMPLED = 200
# Share of a step: what arithmetic on decimal fractions leaves.
_ROUNDING = 1e-6


def packed(values: Array, digits: int = _DIGITS) -> dict[str, Any]:
    """Whole steps from each reading to the next, byte by byte, since most of those are zero."""
    known = np.isfinite(values)
    some = values if known.all() else values[known]
    start = float(some[0]) if some.size else 0.0
    step = _step(some - start, digits)
    counts = np.diff(np.rint((some - start) / step), prepend=0).astype(np.int32)
    unsigned = ((counts << 1) ^ (counts >> 31)).astype("<u4")
    return {
        "size": values.size,
        "start": start,
        "step": step,
        "steps": _text(unsigned.view(np.uint8).reshape(-1, 4).T.tobytes()),
        "known": None if known.all() else _text(known.tobytes()),
    }


def _step(offsets: Array, digits: int) -> float:
    """The coarsest power of ten that loses nothing, or else that which keeps `digits`."""
    if not (size := float(np.abs(offsets).max(initial=0))):
        return 1.0
    finest = math.floor(math.log10(size)) + 1 - digits
    sample = offsets[:: 1 + offsets.size // _SAMPLED]
    for power in range(finest + digits - 1, finest, -1):
        if all(_is_whole(part / 10.0**power) for part in (sample, offsets)):
            return 10.0**power
    return 10.0**finest


def _is_whole(values: Array) -> bool:
    return bool(np.abs(values - np.rint(values)).max() < _ROUNDING)


def _text(data: bytes) -> str:
    squeezer = zlib.compressobj(1, strategy=zlib.Z_RLE)
    return base64.b64encode(squeezer.compress(data) + squeezer.flush()).decode()
