"""How much more a C-specimen may have taken between its last reading and crushing."""

import numpy as np
from scipy.integrate import cumulative_trapezoid

from stressblock.core.curve import Curve
from stressblock.core.findings import Finding, finding
from stressblock.core.numerics import Array, noise
from stressblock.specimens.options import Ultimate
from stressblock.specimens.section import QUANTITIES, Errors, errors
from stressblock.specimens.uncertainty import constants_of

# Share of the curve whose bend is carried on past its end.
_END = 0.25
# Times that bend. Strong concrete bends this much more sharply past its peak than before it.
_SHARPER = 2.0
# Share of the last strain. No curve is carried on further.
_FURTHEST = 0.3
# Times the way to the greatest load. Under a rising load, a specimen crushes by then.
_PAST_THE_TOP = 1.5
# Share of the ultimate strain. A smaller step is not worth a word, and a larger one a warning:
# the values count in a calibration as they are, and always err on one side.
_WORTH_TELLING, _WORTH_A_WARNING = 0.01, 0.05


def unlogged_step(
    curve: Curve, strain: Array, f0: Array, ultimate: Ultimate, unread: int
) -> tuple[Errors, list[Finding]]:
    """The root mean square of a change that lies anywhere between none and a whole step's.

    `unread` more readings were logged before crushing, but with a channel that had burst.
    """
    last = float(curve.strain[-1])
    grid = np.linspace(0, (1 + _FURTHEST) * last, 521)
    as_bent, sharper = (_section(curve, grid, bending) for bending in (1.0, _SHARPER))
    grid = grid[1:]
    step = _next_step(strain, f0, grid[grid >= last] - last, as_bent[1, grid >= last])
    step = min(step * (1 + unread), _FURTHEST * last)

    def up_to(end: float, section: Array) -> Array:
        own = np.linspace(0, end, 241)[1:]
        stress, force, moment = (np.interp(own, grid, values)[None] for values in section)
        return constants_of(stress, force, moment, ultimate)[:4, 0]

    changes = [np.abs(up_to(last + step, one) - up_to(last, one)) for one in (as_bent, sharper)]
    limits = dict(zip(QUANTITIES, [*np.max(changes, axis=0), step], strict=True))
    notes = []
    if step > _WORTH_TELLING * last:
        message = (
            f"Crushing came after the last reading: at a strain of up to {last + step:.5f}, and a "
            f"load up to {limits['f0_mpa'] / f0.max():.1%} higher. The values are those of the "
            "readings, and so lower limits; the intervals reach to the others."
        )
        notes.append(
            finding(
                "unlogged_step",
                message,
                severity="warning" if step > _WORTH_A_WARNING * last else None,
            )
        )
    return errors(**{name: limit / np.sqrt(3) for name, limit in limits.items()}), notes


def step_of_the_loads(f0: Array, m0: Array) -> Errors:
    """Without a curve, the next reading is taken to gain what the last ones did."""
    span = max(f0.size // 50, 1)
    force, k2 = f0[[-1 - span, -1]], (1 - m0[[-1 - span, -1]] / f0[[-1 - span, -1]])
    gained = max(np.diff(force)[0], 0) / span / np.sqrt(3)
    return errors(gained, abs(np.diff(k2)[0]) / span * bool(gained))


def _section(curve: Curve, strain: Array, bending: float) -> Array:
    """The face's stress, f0 and m0 at all strains but the first, on a curve that is carried on."""
    last = curve.strain[-1]
    near = np.linspace(-_END, 0, 20)
    bend, rate, _ = np.polyfit(
        near, np.interp((1 + near) * last, curve.strain, curve.stress_mpa), 2
    )
    beyond = np.maximum(strain / last - 1, 0)
    measured = np.interp(strain, curve.strain, curve.stress_mpa)
    stress = np.maximum(measured + rate * beyond + bending * min(bend, 0) * beyond**2, 0)
    force = cumulative_trapezoid(stress, strain) / strain[1:]
    moment = cumulative_trapezoid(stress * strain, strain) / strain[1:] ** 2
    return np.array([stress[1:], force, moment])


def _next_step(strain: Array, f0: Array, beyond: Array, force: Array) -> float:
    """To where the next reading was due: by equal steps of load, or else of strain."""
    # On a dense record, single steps are lost in the noise.
    usual = np.ptp(strain) / strain.size
    span = int(np.clip(5 * noise(strain) / usual, 1, max(strain.size // 10, 1)))
    strains, loads = (np.diff(v[v.size - 1 :: -span][::-1]) / span for v in (strain, f0))
    latest = float(max(strains[-2:].max(), usual / 2))
    by_strain = _unevenness(strains) < _unevenness(loads) / 2
    if span > 1 or by_strain or loads[-1] <= 0:
        return latest
    gain, wanted = force - force[0], loads[-2:].max()
    top = int(np.argmax(gain))
    reach = np.interp(wanted, gain[: top + 1], beyond[: top + 1])
    # The nearer the next load lies to the greatest, the less a curve's bend foretells.
    near_the_top = min(wanted / (gain[top] or 1e-12), 1) ** 2
    return max(float(reach * (1 + (_PAST_THE_TOP - 1) * near_the_top)), latest)


def _unevenness(steps: Array) -> float:
    later = steps[steps.size // 2 :]
    return float(later.std()) / (abs(float(later.mean())) or 1e-12)
