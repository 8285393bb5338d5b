"""What a channel is by how it moves with the load and with the others, in any language."""

from collections.abc import Iterator
from itertools import combinations, permutations

import numpy as np

from stressblock.core.numerics import MEDIAN_TO_SIGMA, Array, block_means, slope
from stressblock.core.units import parse_unit
from stressblock.records.record import Channel
from stressblock.records.vocabulary import meanings

# A long record is judged by so many of its readings.
_SAMPLE = 600
# They are averaged into so many points, and a window has from the second to the third of those.
_POINTS, _NARROWEST, _WIDEST = 120, 3, 8
# Share of the peak load up to which gauges are elastic, and the least that a window must span.
_ELASTIC, _WINDOW_SPAN = 0.7, 0.03
# A channel follows the load in a window where their correlation is above this.
_FOLLOWS = 0.95
# Share of the windows. A gauge may be off the specimen in all the others.
_LEAST_WINDOWS = 0.25
# Shares of the axial strain. Poisson's ratio of concrete lies well within them.
_LATERAL = (0.1, 0.5)
# Share of its range within which a computed column equals its formula, as printed.
_EXACT = 5e-4
# Up to the peak, a gauge on the concrete shortens by less than this strain, or this length.
_LARGEST_STRAIN, _LARGEST_MM = 0.006, 0.7


def _sampled(values: Array, stop: int | None = None) -> Array:
    values = values[:stop]
    return values[:: 1 + values.size // _SAMPLE]


def responses(load: Array, channels: list[Channel]) -> dict[Channel, float]:
    """Of those that follow the load: their elastic change up to its peak, in mm or plain strain."""
    if not (channels and np.isfinite(load).any()):
        return {}
    stride = 1 + load.size // (10 * _SAMPLE)
    size = np.abs(np.nan_to_num(load[::stride]))
    stop = int(np.argmax(size)) * stride + 1
    share = block_means(np.abs(_sampled(load, stop)), _POINTS) / (size.max() or 1.0)
    width = int(np.clip(share.size // 4, _NARROWEST, _WIDEST))
    if share.size < width:
        return {}
    windows = np.lib.stride_tricks.sliding_window_view(np.arange(share.size), width)
    x = share[windows]
    usable = (np.ptp(x, axis=1) > _WINDOW_SPAN) & (x.max(axis=1) < _ELASTIC)
    windows, x, found = windows[usable], x[usable] - x[usable].mean(axis=1, keepdims=True), {}
    for channel in channels if windows.size else ():
        y = block_means(_sampled(channel.values, stop), _POINTS)[windows]
        y = y - y.mean(axis=1, keepdims=True)
        xx, xy, yy = ((a * b).sum(axis=1) for a, b in ((x, x), (x, y), (y, y)))
        follows = xy**2 > _FOLLOWS**2 * xx * yy
        if follows.mean() > _LEAST_WINDOWS:
            found[channel] = float(np.median(xy[follows] / xx[follows])) * _factor(channel)
    return found


def _factor(channel: Channel) -> float:
    unit = parse_unit(channel.unit, "force") or parse_unit(channel.unit)
    return unit.factor if unit else 1.0


def _dimension(channel: Channel) -> str | None:
    unit = parse_unit(channel.unit, "force") or parse_unit(channel.unit)
    return unit.dimension if unit else None


def counts_rows(channel: Channel) -> bool:
    """An index or a clock rises in step with a ramp too."""
    steps = np.diff(_sampled(channel.values))
    return bool(steps.size and steps[0] > 0 and np.allclose(steps, steps[0], rtol=1e-3))


def lateral_among(gauges: list[Channel], response: dict[Channel, float]) -> dict[Channel, float]:
    """Those that run against the others at a Poisson's ratio of their size, with that ratio."""
    found = {}
    for gauge in (g for g in gauges if g in response and "axial" not in meanings(g.name)):
        alike = [
            response[g] for g in gauges if g in response and _dimension(g) == _dimension(gauge)
        ]
        against = [abs(other) for other in alike if other * response[gauge] < 0]
        ratio = abs(response[gauge]) / np.median(against) if against else 0.0
        if _LATERAL[0] <= ratio <= _LATERAL[1]:
            found[gauge] = float(ratio)
    return found


def derived_among(channels: list[Channel]) -> dict[Channel, str]:
    """Those that are computed from others, with how. Of two that give each other, the later."""
    # The wreck tells most: there, real gauges part and computed ones keep to their formula.
    values = {c: np.r_[_sampled(c.values), c.values[-8:]] * _factor(c) for c in channels}
    found: dict[Channel, str] = {}
    # A strain is worth more than the length that it was computed from.
    for channel in sorted(channels, key=lambda c: (_dimension(c) == "strain", -c.column)):
        others = {c: v for c, v in values.items() if c is not channel and c not in found}
        alike = {c: v for c, v in others.items() if _dimension(c) == _dimension(channel)}
        if how := _formula(values[channel], alike) or _multiple(values[channel], others):
            found[channel] = how
    return found


def copies_of(load: Channel, gauges: list[Channel]) -> list[Channel]:
    """Those that are the load over a modulus, if any other is not: no concrete is that elastic."""
    x, found = _sampled(load.values), []
    for gauge in gauges:
        y = _sampled(gauge.values)
        known = np.isfinite(x + y)
        if known.sum() > 20 and np.ptp(y[known]):
            misfit = y[known] - slope(x[known], y[known]) * x[known]
            found += [gauge] if misfit.std() < _EXACT / 5 * np.ptp(y[known]) else []
    return found if len(found) < len(gauges) else []


def _roughness(values: Array) -> float:
    """The noise of one reading. It is 0 where a sparse curve's own bends would pass for noise."""
    third = np.diff(values[np.isfinite(values)], 3)
    zigzags = third.size > 8 and np.mean(third[1:] * third[:-1] < 0) > 1 / 2
    return MEDIAN_TO_SIGMA * float(np.median(np.abs(third))) / np.sqrt(20) if zigzags else 0.0


def _formulas(others: dict[Channel, Array]) -> Iterator[tuple[str, tuple[Channel, ...], Array]]:
    few = list(others)[:8]
    for count in range(2, 5):
        for some in combinations(few, count):
            total = np.sum([others[c] for c in some], axis=0)
            yield "the mean of", some, total / count
            yield "the sum of", some, total
    for a, b in permutations(few, 2):
        yield "the difference of", (a, b), others[a] - others[b]
        yield "the volume's change from", (a, b), others[a] + 2 * others[b]
    for half in (some for count in (1, 2, 3) for some in combinations(few, count)):
        rest = tuple(c for c in few if c not in half)
        if rest and 2 < len(few) <= 6:
            along, across = (np.mean([others[c] for c in some], axis=0) for some in (half, rest))
            yield "the volume's change from", (*half, *rest), along + 2 * across
            for share in (1, 2 / 3, 1 / 2):
                yield "a shear strain from", (*half, *rest), share * (along - across)


def _formula(own: Array, others: dict[Channel, Array]) -> str | None:
    known = own[np.isfinite(own)]
    size = np.ptp(known) if known.size > 8 else 0.0
    # A dead gauge can be added to anything.
    others = {c: v for c, v in others.items() if np.fmax.reduce(v) - np.fmin.reduce(v) > size / 20}
    if not size or len(others) < 2:
        return None
    allowed = max(_EXACT / 5 * size, min(_roughness(own) / 2, 4 * _EXACT * size))
    for how, parts, computed in _formulas(others):
        misfit = (own - computed)[np.isfinite(own + computed)]
        if misfit.size > known.size / 2 and misfit.std() < (
            allowed if "mean" in how else max(allowed, _EXACT * size)
        ):
            return f"{how} " + " and ".join(f"'{part.name}'" for part in parts)
    return None


def _multiple(own: Array, others: dict[Channel, Array]) -> str | None:
    """Two sound gauges are nearly in proportion too, but they do not share their noise."""
    for channel, values in others.items():
        known = np.isfinite(own + values)
        x, y = values[known] - values[known].sum() / max(known.sum(), 1), own[known]
        if known.sum() > 20 and x.any():
            misfit = y - x * (x @ y) / (x @ x)
            if misfit.std() >= _EXACT * np.ptp(y):
                continue
            own_noise = _roughness(y)
            is_noisy = own_noise > _EXACT / 10 * np.ptp(y)
            if is_noisy and max(_roughness(misfit), misfit.std()) < own_noise / 10:
                return f"a multiple of '{channel.name}'"
    return None


def the_one_load(loads: list[Channel]) -> Channel | None:
    """Among several: the only one with a unit, the sum of the others, or any of equal ones."""
    loads = [c for c in loads if _dimension(c) == "force"] or loads
    values = [_sampled(c.values) * _factor(c) for c in loads]
    size = max(np.fmax.reduce(np.abs(v), initial=0) for v in values)

    def equal(a: Array, b: Array) -> bool:
        return bool(np.fmax.reduce(np.abs(a - b), initial=0) <= 2 * _EXACT * size)

    if all(equal(np.abs(values[0]), np.abs(other)) for other in values[1:]):
        return loads[0]
    totals = (c for c, v in zip(loads, values, strict=True) if equal(2 * v, np.sum(values, axis=0)))
    return next(totals, None) if len(loads) > 2 else None


def likely_gauges(
    response: dict[Channel, float], gauge_length_mm: float | None = None
) -> list[Channel]:
    """Those without a role that could be gauges. The platen travels further than they do."""
    most = {"strain": _LARGEST_STRAIN, "length": _LARGEST_MM}
    if gauge_length_mm:
        most["length"] = _LARGEST_STRAIN * gauge_length_mm
    return [
        channel
        for channel, change in response.items()
        if channel.role is None
        and abs(change) < most.get(_dimension(channel) or "", 0)
        and not meanings(channel.name) & {"set point", "derived", "computed strain", "machine"}
    ]
