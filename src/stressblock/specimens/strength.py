"""The peak of a failed specimen: that of its readings, or the controller's own maximum."""

from dataclasses import dataclass

from stressblock.core.findings import Finding, cleaning_override, finding
from stressblock.specimens import second_opinion
from stressblock.specimens.response import Response, Setup
from stressblock.timeline.thresholds import STRENGTH_TOLERANCE
from stressblock.timeline.timeline import Timeline

# Shares of the highest reading. A controller's maximum may be rounded down by the first. It may
# lie the second above, besides a reading's step. Past the third it is no maximum of this load.
_ROUNDING, _UNLOGGED, _ANOTHER_QUANTITY = 1e-4, 0.01, 0.25


@dataclass(frozen=True)
class Strength:
    mpa: float
    findings: tuple[Finding, ...]


def read_strength(timeline: Timeline, response: Response, setup: Setup) -> Strength:
    peak, load, notes = response.peak, timeline.load, []
    highest = float(response.stress.max())
    raised = highest / peak.height - 1
    if raised > STRENGTH_TOLERANCE / 5:
        message = (
            f"The load scatters by {response.sigma_mpa / peak.height:.2%} of its peak, and was "
            f"smoothed over {peak.window} readings. The highest reading is {raised:.2%} above the "
            "peak taken."
        )
        notes.append(finding("load_noisy", message))
    strength, pinned = peak.height, False
    extremes = timeline.channels.extremes.get(load.name, ())
    if extremes and setup.options.controller_maximum:
        own = (max(load.sign * value for value in extremes) - timeline.zero) * setup.mpa
        logged = (load.raw.max() - timeline.zero) * setup.mpa
        above = own / highest - 1
        # A controller keeps the top of its noise, of a spike and of the ram's blow on the debris.
        noisy = max(raised, 2 * response.sigma_mpa / highest) > STRENGTH_TOLERANCE / 2
        explained = noisy or logged > (1 + STRENGTH_TOLERANCE) * highest
        between_readings = _UNLOGGED + timeline.strokes.main.step / timeline.strokes.peak * 1.5
        both = (
            f"The controller's own maximum is {own / setup.mpa:.5g} {load.unit}, {above:.2%} above "
            f"the highest reading of {highest / setup.mpa:.5g} {load.unit}"
        )
        if -_ROUNDING < above <= between_readings and not explained:
            strength, pinned = own, True
            notes.append(finding("controller_maximum", f"{both}, and is the peak."))
        elif between_readings < above < _ANOTHER_QUANTITY and not explained:
            message = (
                f"{both}. That is more than a loading gains between readings, so it was not used."
            )
            override = cleaning_override("controller_maximum", False)
            notes.append(finding("second_opinion", message, override=override))
            pinned = True
    if not setup.drawn:
        notes += second_opinion.of_strength(timeline, response, setup.mpa, pinned)
    return Strength(strength, tuple(notes))
