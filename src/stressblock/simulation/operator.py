"""An operator who runs a compression test as people do, with acts combined at random."""

from collections.abc import Mapping
from dataclasses import dataclass, field

import numpy as np

from stressblock.core.numerics import Array
from stressblock.simulation.concrete import TrueConcrete
from stressblock.simulation.press import Press

# How often each programme is run, and how each loading to failure ends.
PROGRAMMES = {
    "ramp": 8,
    "cycles, ramp": 5,
    "cycles": 3,
    "C469": 2,
    "growing loops": 1,
    "stopped": 3,
}
ENDINGS = {"crushes": 5, "break detected": 2, "softens": 2, "snaps back": 0.4, "second peak": 0.4}


@dataclass
class Session:
    """A test as it really went. `times` has when things happened, in seconds.

    `truth` is what its record should give: None for what it must not give.
    """

    press: Press
    acts: set[str] = field(default_factory=set)
    times: dict[str, float] = field(default_factory=dict)
    truth: dict[str, float | None] = field(default_factory=dict)
    holds: list[tuple[float, float]] = field(default_factory=list)

    def mark(self, event: str) -> None:
        self.times[event] = self.press.now


def pick(rng: np.random.Generator, weights: Mapping[str, float]) -> str:
    chances = np.array(list(weights.values()))
    return str(rng.choice(list(weights), p=chances / chances.sum()))


def run_session(rng: np.random.Generator) -> Session:
    fc = float(np.exp(rng.uniform(np.log(18), np.log(120))))
    shapes = ["rounded", "parabola"] if fc < 40 else ["bell"] if fc < 70 else ["bell", "steep"]
    eps_peak = (0.00175 + 9e-6 * fc) * rng.uniform(0.92, 1.1)
    press = Press(TrueConcrete(fc, eps_peak, str(rng.choice(shapes))), rng.uniform(0.2, 0.7))
    session, programme = Session(press), pick(rng, PROGRAMMES)
    session.acts.add(programme)
    base = _set_up(session, rng)
    session.truth = dict.fromkeys(("fc_mpa", "eps_peak", "modulus_cyclic_mpa"))
    if programme in ("cycles, ramp", "cycles", "C469") or (
        programme == "stopped" and rng.random() < 0.3
    ):
        _cycles(session, rng, base, 0.4 if programme == "C469" else rng.uniform(0.28, 0.36))
    if programme == "cycles":
        _after_the_test(session, rng)
        return session
    session.mark("last loading")
    if programme == "growing loops":
        for share in np.cumsum(rng.uniform(0.18, 0.26, rng.integers(2, 4))):
            press.load_to(share)
            press.spring_to(fc * share * rng.uniform(0.1, 0.7))
    elif programme == "ramp":
        _interruptions(session, rng)
    if programme == "stopped":
        _stop(session, rng)
    else:
        _break(session, rng)
    return session


def _set_up(session: Session, rng: np.random.Generator) -> float:
    """Returns the share of the strength that is held before the test proper."""
    press, base = session.press, 0.0
    if rng.random() < 0.85:
        free = rng.random() < 0.3
        press.wait(rng.uniform(3, 200 if rng.random() < 0.1 else 15), ram=0.005 * free)
    if rng.random() < 0.45:
        base = rng.uniform(0.003, 0.04)
        press.load_to(base)
        session.mark("preload")
        press.wait(rng.uniform(10, 60))
        session.acts.add("preload")
    session.mark("ready")
    return base


def _cycles(session: Session, rng: np.random.Generator, base: float, top: float) -> None:
    press = session.press
    low = rng.uniform(0.08, 0.12) if rng.random() < 0.25 else max(base, 0.004)
    for _ in range(rng.integers(2, 4)):
        session.mark("last cycle")
        press.load_to(top * rng.uniform(0.995, 1.005))
        session.mark("last cycle's top")
        if rng.random() < 0.6:
            press.wait(rng.uniform(3, 30))
        press.spring_to(low * press.concrete.peak_mpa, rng.choice([1, 1, 3]))
        session.times["between cycles"] = session.times.get("cycled", press.now)
        session.mark("cycled")
        press.wait(rng.uniform(4, 30))
    session.truth["modulus_cyclic_mpa"] = press.unloading_modulus_mpa
    press.wait(rng.uniform(8, 30))
    session.mark("cycles over")


def _interruptions(session: Session, rng: np.random.Generator) -> None:
    press, chance = session.press, rng.random()
    if chance < 0.3:
        press.load_to(rng.uniform(0.43, 0.55) if chance < 0.2 else rng.uniform(0.2, 0.8))
        session.mark("hold")
        session.holds.append((press.now, press.wait(rng.uniform(8, 40))))
        session.mark("hold over")
        session.acts.add("hold after the chord" if chance < 0.2 else "hold")
    elif chance < 0.38:
        press.load_to(rng.uniform(0.45, 0.8))
        press.spring_to(press.stress[-1][-1] * rng.uniform(0.6, 0.9), speed=1e4)
        session.acts.add("pop-in")


def _stop(session: Session, rng: np.random.Generator) -> None:
    press = session.press
    press.load_to(rng.uniform(0.45, 0.93), rng.random() < 0.3)
    session.mark("top")
    how = pick(rng, {"logger off": 1, "unloaded": 2, "dumped": 2, "relaxed": 1, "held": 1})
    session.acts.add(how)
    if how in ("relaxed", "held"):
        press.wait(rng.uniform(5, 60), relax=rng.uniform(0.01, 0.05) * (how == "relaxed"))
    if how != "logger off":
        left = press.stress[-1][-1] * rng.uniform(0.3, 0.9) * (rng.random() < 0.3)
        press.spring_to(left, rng.uniform(50, 300) if how == "dumped" else rng.uniform(1, 6))
        if not left:
            _after_the_test(session, rng)


def _after_the_test(session: Session, rng: np.random.Generator) -> None:
    press = session.press
    press.spring_to(0.0)
    session.mark("over")
    press.wait(rng.uniform(10, 40), ram=-0.004 * (rng.random() < 0.5))
    if rng.random() < 0.25:
        for _ in range(rng.integers(1, 3)):
            press.spring_to(press.concrete.peak_mpa * rng.uniform(0.02, 0.06))
            press.spring_to(0.0)
        session.acts.add("jog")


def _break(session: Session, rng: np.random.Generator) -> None:
    press, ending = session.press, pick(rng, ENDINGS)
    concrete, fastest = press.concrete, rng.uniform(3, 15)
    session.acts.add(ending)
    by_strain = ending in ("softens", "second peak") or rng.random() < 0.25
    press.strain_to(concrete.eps_peak, by_strain, fastest)
    session.mark("top")
    fc, at_top = concrete.peak_mpa, float(press.strain[-1][-1])
    pace = press.rate_mpa_per_s / press.unloading_modulus_mpa
    course = np.linspace(0, 1, 400)[1:]
    if ending == "snaps back":
        back = np.sin(np.pi * np.minimum(1.25 * course, 1)) * 0.25 * concrete.eps_peak
        press.add(60, fc * (1 - 0.8 * course), at_top - back + 0.3 * concrete.eps_peak * course**4)
    elif ending == "second peak":
        dip, second = rng.uniform(0.5, 0.85), rng.uniform(1.04, 1.2)
        knots = np.interp(course, [0, 0.2, 0.65, 1], [0, 1, 2, 3])
        level = np.interp(
            (knots // 1 + (1 - np.cos(np.pi * (knots % 1))) / 2), range(4), [1, dip, second, 0.6]
        )
        press.add(3 * concrete.eps_peak / pace, fc * level, at_top + 3 * concrete.eps_peak * course)
        fc, at_top = fc * second, at_top + 3 * concrete.eps_peak * 0.65
    else:
        shortly = concrete.eps_peak * rng.uniform(1.0, 1.1) + 1e-9
        press.strain_to(
            concrete.eps_u if by_strain and ending != "break detected" else shortly,
            by_strain,
            fastest,
        )
    session.mark("end")
    if ending == "crushes":
        strain = np.full(4, press.strain[-1][-1])
        press.add(
            rng.uniform(0.005, 0.1), fc * np.linspace(0.7, 0, 4), strain, rng.uniform(0.002, 0.02)
        )
        session.mark("burst")
        debris = fc * rng.uniform(0, 0.06, 12) * (rng.random() < 0.5)
        press.add(rng.uniform(1.5, 8), debris, strain[:1].repeat(12), 0.002)
    elif ending == "break detected":
        press.spring_to(0.0, rng.uniform(60, 300))
        press.wait(rng.uniform(1.5, 5), ram=-0.005)
    elif rng.random() < 0.6:
        press.spring_to(0.0, rng.uniform(1, 20))
        _after_the_test(session, rng)
    session.truth |= {"fc_mpa": fc} | curve_truth(session, "last loading", fc, at_top)


def curve_truth(session: Session, since: str, fc: float, at_top: float) -> dict[str, float | None]:
    """The chord and the strain at peak of the loading that starts at the event `since`."""
    seconds, stress, strain, _ = session.press.path()
    reloaded = session.times[since] > session.times["ready"]
    first = int(np.searchsorted(seconds, session.times[since])) if reloaded else 0
    origin = strain[first] - stress[first] / session.press.unloading_modulus_mpa
    if not reloaded:
        # Only the creep under a preload comes before the virgin curve.
        ready = int(np.searchsorted(seconds, session.times["ready"]))
        held = int(np.searchsorted(seconds, session.times.get("preload", session.times["ready"])))
        first, origin = ready, strain[ready] - strain[held]
    for begins, creep in session.holds:
        strain = np.where(
            seconds > begins, np.maximum(strain - creep, np.interp(begins, seconds, strain)), strain
        )
    rising: Array = np.r_[0.0, stress[first:]]
    rows = np.flatnonzero(rising > np.maximum.accumulate(np.r_[-1.0, rising])[:-1])
    x, y = np.r_[0.0, strain[first:] - origin][rows], rising[rows]
    upper = min(0.4 * fc, stress[first:][: np.argmax(stress[first:] > 0.45 * fc) or None].max())
    chord = (upper - np.interp(50e-6, x, y)) / (np.interp(upper, y, x) - 50e-6)
    return {"modulus_mpa": float(chord), "eps_peak": float(at_top - origin)}
