"""An operator's session as the file that a laboratory's instruments and logger would write."""

from collections.abc import Callable
from dataclasses import dataclass

import numpy as np

from stressblock.core.numerics import Array
from stressblock.simulation.logger import Columns, as_csv, logger_noise
from stressblock.simulation.operator import Session, run_session

AREA_MM2, HEIGHT_MM = np.pi * 50**2, 200.0
LOAD, PLATEN, TIME = "Load (kN)", "Platen (mm)", "Time (s)"
# After any of these a warning is fair. All else is ordinary practice, and deserves none.
FAULTS = {
    "stopped",
    "slip",
    "dead gauge",
    "lost gauge",
    "over to platen",
    "long toe",
    "unexplained first load",
    "sparse",
    "load alone",
}


@dataclass(frozen=True)
class OperatedTest:
    """A 100 by 200 mm cylinder. `truth` lacks what may be either null or not."""

    columns: Columns
    trailer: str
    truth: dict[str, float | None]
    acts: frozenset[str]

    @property
    def text(self) -> str:
        return as_csv(self.columns) + self.trailer

    @property
    def ordinary(self) -> bool:
        return not self.acts & FAULTS


def operated_test(seed: int) -> OperatedTest:
    rng = np.random.default_rng(seed)
    session = run_session(rng)
    press, acts = session.press, session.acts
    fine, fine_stress, fine_strain, fine_ram = press.path()
    loading_s = press.concrete.peak_mpa / press.rate_mpa_per_s
    readings = np.exp(
        rng.uniform(np.log(25), np.log(100))
        if rng.random() < 0.1
        else rng.uniform(np.log(150), np.log(4000))
    )
    start = session.times.get("preload", 0.0) if rng.random() < 0.3 else 0.0
    seconds = np.arange(start + rng.random() * loading_s / readings, fine[-1], loading_s / readings)
    if fine[-1] - seconds[-1] > 1e-3:
        seconds = np.r_[seconds, fine[-1]]
    stress, strain, ram = (
        np.interp(seconds, fine, v) for v in (fine_stress, fine_strain, fine_ram)
    )
    load, peak = stress * AREA_MM2 / 1e3, press.concrete.peak_mpa * AREA_MM2 / 1e3
    bedding = rng.uniform(0, 0.3) * (1 - np.exp(-load / peak / rng.uniform(0.03, 0.15)))
    platen = (strain + ram) * HEIGHT_MM + load * rng.uniform(2e-4, 1.5e-3) + bedding
    if "relaxed" in acts:
        locked = (seconds > session.times["top"]) & (stress > 0.94 * stress.max())
        platen[locked] = np.minimum(
            platen[locked], np.interp(session.times["top"], seconds, platen)
        )

    sign = rng.choice([-1.0, 1.0])
    offset = (
        peak
        * rng.uniform(-0.02, 0.02)
        * (rng.random() < 0.15 and not start and stress[:4].max() == 0)
    )
    columns = {TIME: seconds, LOAD: sign * (_logged_load(load, peak, rng, acts) + offset)}
    if rng.random() < 0.8:
        columns[PLATEN] = sign * platen + rng.uniform(-5, 5) + rng.normal(0, 3e-4, load.size)
    count = rng.choice([0, 1, 2, 3], p=[0.2, 0.15, 0.35, 0.3])
    if count:
        gauges = _gauges(session, rng, count, seconds, stress, strain, platen)
        columns |= {
            f"Axial strain {i + 1} (microstrain)": sign * 1e6 * g for i, g in enumerate(gauges)
        }
    else:
        session.truth |= dict.fromkeys(("eps_peak", "modulus_mpa", "modulus_cyclic_mpa"))
        acts |= set() if PLATEN in columns else {"load alone"}
    if session.truth["eps_peak"] is None and "taken off" in acts and PLATEN not in columns:
        acts.add("load alone")

    first_load = offset + load[:4].mean()
    if first_load > 0.005 * peak and (offset or np.ptp(load[:3]) == 0):
        acts.add("unexplained first load")
    if readings < 100:
        acts.add("sparse")
    trailer = ""
    if rng.random() < 0.3:
        acts.add("controller's maximum")
        greatest = max(fine_stress.max() * AREA_MM2 / 1e3 + offset, (sign * columns[LOAD]).max())
        trailer = _extremes(columns, sign * greatest, same_headings=rng.random() < 0.5)
    return OperatedTest(columns, trailer, session.truth, frozenset(acts))


def _logged_load(load: Array, peak: float, rng: np.random.Generator, acts: set[str]) -> Array:
    noisy = load.size > 1000 and rng.random() < 0.15
    sigma = np.exp(
        rng.uniform(np.log(1e-3), np.log(5e-3))
        if noisy
        else rng.uniform(np.log(3e-5), np.log(7e-4))
    )
    logged = load + logger_noise(rng, sigma * peak, load.size)
    acts |= {"noisy load"} if noisy else set()
    if load.size > 150 and rng.random() < 0.08:
        logged[rng.integers(5, load.size - 20, 3)] += peak * rng.uniform(-0.3, 0.3, 3)
        acts.add("spikes")
    if rng.random() < 0.15:
        step = peak * rng.uniform(5e-4, 3e-3)
        logged = np.round(logged / step) * step
        acts.add("coarse load")
    return logged


def _gauges(
    session: Session,
    rng: np.random.Generator,
    count: int,
    seconds: Array,
    stress: Array,
    strain: Array,
    platen: Array,
) -> list[Array]:
    acts, times, fc = session.acts, session.times, session.press.concrete.peak_mpa
    shares = rng.uniform(-0.08, 0.08, count)
    chance = rng.random()
    if chance < 0.18:
        acts.add("long toe" if chance < 0.04 else "toe")
        scale = rng.uniform(0.08, 0.2) if chance < 0.04 else rng.uniform(0.005, 0.03)
        strain = strain + rng.uniform(3e-5, 3e-4) * (
            1 - np.exp(-np.maximum.accumulate(stress) / fc / scale)
        )
    gauges = [(1 + share - shares.mean()) * strain + rng.uniform(-2e-3, 2e-3) for share in shares]

    def row(event: str, later: float = 0.0) -> int:
        return min(int(np.searchsorted(seconds, times[event] + later)), seconds.size - 1)

    def at_share(low: float, high: float) -> int:
        loading = seconds >= times.get("last loading", times.get("last cycle", 0.0))
        return int(
            np.argmax(
                loading
                & (
                    stress
                    >= rng.uniform(low, high)
                    * stress[: row("top") + 1 if "top" in times else None].max()
                )
            )
        )

    if "burst" in times:
        for gauge in gauges:
            gauge[seconds > times["end"]] += rng.choice([-1, 1, 1]) * rng.uniform(0.003, 0.02)
    if "preload" in acts and rng.random() < 0.5:
        acts.add("clipped on")
        for gauge in gauges:
            first = row("preload", rng.uniform(1, 3))
            stop = max(row("preload", rng.uniform(4, 8)), first)
            # Being put on is being taken off, backwards in time.
            gauge[:stop] = gauge[stop] + _handling(rng, 0, stop - first, stop)[::-1]
    for event in ("ready", "between cycles"):
        if event in times and rng.random() < 0.3:
            acts.add("zeroed")
            at = row(event, 2.0 * (event != "ready"))
            for gauge in gauges:
                gauge[at:] -= gauge[at]
    if not _take_off(session, rng, gauges, seconds, at_share):
        _fault(session, rng, gauges, platen, at_share)

    sigma, step = np.exp(rng.uniform(np.log(3e-7), np.log(3e-6))), 0.0
    if rng.random() < 0.12:
        step = rng.choice([5e-6, 1e-5, 2e-5])
        acts.add("coarse gauges")
    burst, lag = rng.random() < 0.08, rng.random() < 0.08 and seconds.size > 600
    acts |= {name for name, on in (("noise burst", burst), ("skew", lag)) if on}
    logged = []
    for gauge in gauges:
        noise = logger_noise(rng, sigma, gauge.size)
        first = rng.integers(0, gauge.size)
        noise[first : first + gauge.size // 30] *= 8 if burst else 1
        gauge = (np.r_[gauge[0], gauge[:-1]] if lag else gauge) + noise
        logged.append(np.round(gauge / step) * step if step else gauge)
    return logged


def _handling(rng: np.random.Generator, first: int, stop: int, size: int) -> Array:
    """How far a hand moves a gauge, from `first` on; it stays where it was left at `stop`."""
    reach = np.exp(rng.uniform(np.log(2e-4), np.log(2e-2)))
    knots = np.r_[0, rng.normal(0, reach, rng.integers(1, 9))]
    return np.interp(
        np.arange(first, size) + 1, np.linspace(first, max(stop, first + 1), knots.size), knots
    )


def _take_off(
    session: Session,
    rng: np.random.Generator,
    gauges: list[Array],
    seconds: Array,
    at_share: Callable[[float, float], int],
) -> bool:
    """Whether the gauges come off before the top."""
    acts, times, truth = session.acts, session.times, session.truth
    before_top, when = True, None
    if "C469" in acts or ("cycles over" in times and "top" in times and rng.random() < 0.4):
        when = times["cycles over"] - 7
        truth.pop("modulus_mpa", None)
        if "C469" in acts and truth["fc_mpa"] and "second peak" not in acts:
            truth["modulus_mpa"] = session.press.unloading_modulus_mpa
    elif "hold after the chord" in acts and rng.random() < 0.7:
        when = times["hold"] + 1
    elif "ramp" in acts and rng.random() < 0.1:
        when = float(seconds[at_share(0.45, 0.55)])
    elif "over" in times and rng.random() < 0.5:
        before_top, when = False, times["over"] + 1
    if when is None:
        return False
    acts.add("taken off" if before_top else "taken off after the test")
    if before_top:
        truth["eps_peak"] = None
        if "second peak" in acts:
            truth.pop("modulus_mpa", None)
    gently = rng.random() < 0.25
    for gauge in gauges:
        begins = when + rng.uniform(0, 2)
        first, stop = np.searchsorted(seconds, [begins, begins + rng.uniform(0.5, 3)])
        if first < gauge.size:
            gauge[first:] = gauge[first - 1] + _handling(rng, first, stop, gauge.size) * (
                not gently
            )
    return before_top


def _fault(
    session: Session,
    rng: np.random.Generator,
    gauges: list[Array],
    platen: Array,
    at_share: Callable[[float, float], int],
) -> None:
    chance, gauge = rng.random(), gauges[0]
    if chance < 0.05:
        gauge[at_share(0.1, 0.85) :] += rng.choice([-1, 1]) * rng.uniform(3e-5, 4e-4)
        session.acts.add("slip")
    elif chance < 0.08 and len(gauges) > 1:
        gauge[:] = gauge[0]
        session.acts.add("dead gauge")
    elif chance < 0.13:
        first = at_share(0.2, 0.97)
        gauge[first:] = gauge[first] + rng.choice([0, 0, 0.02, np.nan])
        session.acts.add("lost gauge")
        session.truth |= {"eps_peak": None} if len(gauges) == 1 else {}
    elif chance < 0.16 and "top" in session.times:
        first = at_share(0.45, 0.6)
        for gauge in gauges:
            gauge[first:] = gauge[first] + (platen[first:] - platen[first]) / HEIGHT_MM
        session.acts.add("over to platen")


def _extremes(columns: Columns, greatest: float, same_headings: bool) -> str:
    names = list(columns) if same_headings else [name for name in (LOAD, PLATEN) if name in columns]
    rows = np.array([[f(columns[name]) for name in names] for f in (np.nanmax, np.nanmin)])
    rows[int(greatest < 0), names.index(LOAD)] = greatest
    return "\n" + as_csv(dict(zip(names, rows.T, strict=True)), "Extremes")
