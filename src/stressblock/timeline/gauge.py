"""One gauge on its own: its readings mended, and when it followed the load."""

from dataclasses import dataclass, replace

import numpy as np

from stressblock.core.numerics import Array, Indices, resolution, runs, scatter
from stressblock.timeline import following
from stressblock.timeline.handling import Act, find_acts, mended
from stressblock.timeline.load import Load
from stressblock.timeline.options import Cleaning
from stressblock.timeline.spans import Labels, State
from stressblock.timeline.spikes import remove_spikes
from stressblock.timeline.stretches import Stretches, compliance


@dataclass(frozen=True, eq=False)
class Gauge:
    """`values` count up as the specimen strains, and are mended across `acts`.

    `values` and `states` cover the whole record. `compliance` is strain for a unit of load.
    `kink` is the row from which it reads something else, such as the platen's travel.
    """

    name: str
    values: Array
    states: Labels
    sign: float = 1.0
    compliance: float = 0.0
    sigma: float = 0.0
    coarse: float = 0.0
    acts: tuple[Act, ...] = ()
    spikes: Indices | None = None
    kink: int | None = None

    @property
    def live(self) -> bool:
        return self.compliance > 0


def tidied(values: Array, sigma: float | None) -> tuple[Array, Indices]:
    """With gaps bridged and spikes replaced, and the spikes' rows. NaN after the last reading.

    Without `sigma`, the noise, spikes stay.
    """
    known = np.flatnonzero(np.isfinite(values))
    if known.size < 4:
        return np.full(values.size, np.nan), known[:0]
    clean, spikes = values[known], known[:0]
    if sigma is not None:
        clean, spikes = remove_spikes(clean, sigma)
    if known.size < values.size:
        clean = np.interp(np.arange(values.size), known, clean, right=np.nan)
    return clean, known[spikes]


def unread_gauge(name: str, values: Array, state: State) -> Gauge:
    return Gauge(name, values, np.full(values.size, state, np.int8))


def read_gauge(
    name: str,
    raw: Array,
    load: Load,
    stretches: Stretches,
    options: Cleaning,
    trusted: bool,
    wander: float,
) -> Gauge:
    """`wander` is how far it may move without the load, and still follow the specimen."""
    size = int(stretches.edges[-1])
    whole_noise = scatter(raw[:size])
    values, spikes = tidied(raw[:size], whole_noise if options.despike else None)
    known = int(np.isfinite(values).sum())
    response = compliance(stretches, stretches.means(values))
    if not known or not (response or trusted):
        return unread_gauge(name, raw, State.LOST)
    sign = float(np.sign(response) or load.sign)
    responds = bool(response)
    response = abs(response) or float(np.ptp(values[:known]) or 1e-12) / stretches.load.max()
    values = sign * np.r_[values[:known], np.full(size - known, values[known - 1])]
    elastic = values[np.repeat(stretches.bands >= 0, stretches.counts)]
    size_at_peak = response * stretches.load.max()
    coarse = min(resolution(values), size_at_peak / 5)
    # The whole record shows filtered noise better, unless much of it is handling.
    own = scatter(elastic)
    own = min(max(own, min(whole_noise, 3 * own)), size_at_peak / 20)
    own = max(own, coarse / np.sqrt(12))
    sigma = float(np.hypot(own, response * load.sigma))
    acts = []
    if options.repair_steps and responds:
        acts = find_acts(values, stretches, response, sigma, max(coarse, wander))
    broken = next((act.first for act in acts if act.while_cracking and not act.zeroed), size)
    acts = [act for act in acts if act.first < broken]
    frozen = following.frozen_from(values[:known])
    values = mended(values, load.values, acts, response)

    states = np.full(raw.size, State.LOST, np.int8)
    states[:known] = State.FOLLOWING
    if not trusted:
        noise = max(sigma / np.sqrt(np.median(stretches.counts[stretches.rising])), coarse / 6)
        elastic = stretches.means(values) / response
        touched = [stretches.at(act.stop - 1) for act in acts if not act.brief]
        off = following.unresponsive(elastic, stretches, noise / response, touched)
        states[:size][np.repeat(off, stretches.counts)] = State.LOST
        if frozen is not None and stretches.cracked[stretches.at(frozen)]:
            broken = min(broken, frozen)
        states[broken:] = State.LOST
        _mark_acts(states[: min(known, broken)], acts, stretches)
    # What follows a collapse is left as logged: it shows whether the gauge flew off.
    values = np.r_[values, values[-1] + sign * (raw[size:] - raw[size - 1])]
    return Gauge(name, values, states, sign, response, own, coarse, tuple(acts), spikes)


def _mark_acts(states: Labels, acts: list[Act], stretches: Stretches) -> None:
    """Beside a hand on the gauge, it follows only if a rising load shows that it does."""
    rising = np.repeat(stretches.rising, stretches.counts)[: states.size]
    by_hand = [act for act in acts if not act.brief]
    for first, stop in runs(states == State.FOLLOWING) if by_hand else ():
        shown = rising[first:stop].copy()
        for act in by_hand:
            shown[max(act.first - first, 0) : max(act.stop - first, 0)] = False
        proofs = first + np.flatnonzero(shown)
        early = [a.first for a in by_hand if first <= a.first < proofs.min(initial=stop)]
        late = [a.stop for a in by_hand if proofs.max(initial=stop) < a.stop <= stop]
        states[first : max(early, default=first)] = State.OFF
        states[min(late, default=stop) : stop] = State.OFF
    for act in acts:
        beside = states[act.first - 1 : act.stop + 1]
        if not act.brief or (beside == State.FOLLOWING).any():
            states[act.first : act.stop] = State.HANDLED


def lost_from(gauge: Gauge, row: int) -> Gauge:
    states = gauge.states.copy()
    states[row:] = State.LOST
    return replace(gauge, states=states)
