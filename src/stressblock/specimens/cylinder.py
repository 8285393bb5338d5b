"""Strength, strains and moduli of a cylinder, core, cube or prism."""

import math
from dataclasses import dataclass, field, replace

import numpy as np

from stressblock.core.curve import Curve
from stressblock.core.findings import Finding, InputError, finding, gathering
from stressblock.core.numerics import Array
from stressblock.core.units import parse_unit
from stressblock.records.record import Record
from stressblock.specimens.compression import Compression, reduce_timeline
from stressblock.specimens.options import CylinderOptions
from stressblock.specimens.response import Setup
from stressblock.specimens.trace import Trace
from stressblock.timeline.channels import Channels, require_role, select_channels
from stressblock.timeline.load import read_load
from stressblock.timeline.options import Cleaning, Reading, override_findings
from stressblock.timeline.order import put_in_order
from stressblock.timeline.thresholds import REGAINED, STRAIN_TOLERANCE, STRENGTH_TOLERANCE
from stressblock.timeline.timeline import Roles, Timeline, read_timeline

ROLES = ("time", "load", "stress", "axial", "lateral", "platen")
# A digitized curve with fewer points is taken point by point: its corners are no noise.
_FEW_POINTS = 100
_SLENDERNESS, _HEIGHT_FACTORS = (1.0, 1.25, 1.5, 1.75), (0.87, 0.93, 0.96, 0.98)


@dataclass(frozen=True)
class Sizes:
    kind: str = "cylinder"
    diameter_mm: float | None = None
    width_mm: float | None = None
    depth_mm: float | None = None
    height_mm: float | None = None
    gauge_length_mm: float | None = None
    lateral_gauge_length_mm: float | None = None

    @property
    def needed(self) -> str:
        """The columns that give its area."""
        return "`diameter_mm`" if self.kind == "cylinder" else "`width_mm` and `depth_mm`"

    @property
    def area_mm2(self) -> float | None:
        if self.kind == "cylinder":
            return math.pi * self.diameter_mm**2 / 4 if self.diameter_mm else None
        return self.width_mm * self.depth_mm if self.width_mm and self.depth_mm else None


@dataclass
class CylinderResult:
    """What a compression test gives. None is a value that it cannot give; `findings` says why.

    Attributes
    ----------
    peak_load_kn, greatest_load_kn : float or None
        The load at failure; and the greatest load, whether or not the specimen failed.
    fc_mpa, fc_cube_mpa : float or None
        The strength of a cylinder or prism, without a correction for height; or of a cube.
    eps_peak, eps_u, eps_residual : float or None
        Plain strains: at the peak; the last before crushing, or at 0.85 of the strength on the
        way down; and what earlier load cycles left.
    modulus_mpa, modulus_cyclic_mpa, modulus_range_mpa : float or None
        The chord of ASTM C469; the secant of EN 12390-13 over the last cycle; and the modulus over
        the range in the settings.
    poisson : float or None
        Poisson's ratio over the chord's range.
    rate_mpa_per_s : float or None
        The loading rate from 40 to 80 % of the peak.
    curve : Curve or None
        The clean stress-strain curve.
    findings : list of Finding
    """

    peak_load_kn: float | None = None
    greatest_load_kn: float | None = None
    fc_mpa: float | None = None
    fc_cube_mpa: float | None = None
    eps_peak: float | None = None
    eps_u: float | None = None
    eps_residual: float | None = None
    modulus_mpa: float | None = None
    modulus_cyclic_mpa: float | None = None
    poisson: float | None = None
    rate_mpa_per_s: float | None = None
    curve: Curve | None = None
    findings: list[Finding] = field(default_factory=list)
    modulus_range_mpa: float | None = None


def reduce_compression(
    record: Record,
    sizes: Sizes,
    reading: Reading,
    options: CylinderOptions,
    companion_fc_mpa: float | None = None,
) -> tuple[CylinderResult, Trace]:
    """`companion_fc_mpa` sets the chord's range where the specimen was not loaded to failure."""
    lengths = {
        "axial": sizes.gauge_length_mm,
        "lateral": sizes.lateral_gauge_length_mm or sizes.gauge_length_mm,
    }
    channels, area = select_channels(record, reading, ROLES, lengths), sizes.area_mm2
    with gathering(*channels.findings, *override_findings(reading.cleaning)) as notes:
        require_role(record, channels, "load", "stress")
        if area is None and "load" in channels.roles:
            message = f"A load gives a stress only with {sizes.needed}. Fill it in."
            raise InputError("value_missing", message)
        role = "load" if "load" in channels.roles else "stress"
        ordered, of_order = put_in_order(channels, (role,), reading.cleaning)
        notes += of_order
        height_mm = sizes.height_mm or (sizes.width_mm if sizes.kind == "cube" else None)
        timeline, setup = _timeline(ordered, role, area, height_mm, reading.cleaning)
        test = reduce_timeline(timeline, record.lines, setup, options, companion_fc_mpa)
    # With its strength in the sheet, a specimen was meant to give a modulus and stay whole.
    meant = companion_fc_mpa and test.greatest_mpa < REGAINED * companion_fc_mpa
    notes += [
        replace(note, severity="info") if meant and note.code == "no_failure" else note
        for note in (*timeline.findings, *test.findings)
    ]
    if area and role == "load":
        notes += _against_own_stress(record, channels, area)
    greatest_kn = test.greatest_mpa * area / 1e3 if area else None
    result = CylinderResult(
        greatest_load_kn=greatest_kn,
        peak_load_kn=greatest_kn if test.failed else None,
        fc_mpa=test.greatest_mpa if test.failed and sizes.kind != "cube" else None,
        fc_cube_mpa=test.greatest_mpa if test.failed and sizes.kind == "cube" else None,
        rate_mpa_per_s=test.rate_mpa_per_s,
        curve=test.curve,
        findings=notes,
        **test.values,
    )
    result.findings += [*_rate_findings(test, options), *_nulls_explained(result, test, options)]
    return result, test.trace


def _timeline(
    channels: Channels,
    role: str,
    area_mm2: float | None,
    height_mm: float | None,
    options: Cleaning,
) -> tuple[Timeline, Setup]:
    drawn = role == "stress" and not {"time", "platen"} & channels.roles.keys()
    if drawn and channels.lines.size < _FEW_POINTS:
        as_drawn: dict[str, object] = {"despike": False, "smooth": False, "repair_steps": False}
        as_drawn["keep_gauges"] = list(channels.roles.get("axial", {}))
        options = options.model_copy(update=as_drawn)
    load = read_load(channels, role, options)
    if not options.smooth and drawn:
        load = replace(load, sigma=0.0)
    may_collapse = not (drawn and _keeps_straining(channels, load.values))
    timeline = read_timeline(
        channels, load, Roles(("axial", "lateral"), "platen"), options, may_collapse
    )
    mpa = 1e3 / area_mm2 if role == "load" and area_mm2 else 1.0
    # Nobody digitizes noise: a curve that has it is a log.
    drawn &= (
        load.sigma < STRENGTH_TOLERANCE / 10 * timeline.strokes.peak
        or channels.lines.size < 5 * _FEW_POINTS
    )
    return timeline, Setup(mpa, area_mm2, height_mm, drawn, options)


def _keeps_straining(channels: Channels, stress: Array) -> bool:
    """A digitized curve has no wreckage, however steeply it falls, if its strain keeps rising."""
    strain = channels.first("axial")
    if strain is None:
        return False
    steps = np.diff(np.abs(strain[np.isfinite(strain)]))
    collapses = np.diff(stress[-3:]).min() < -stress.max() / 2
    return bool(steps.size and steps.min() > -STRAIN_TOLERANCE * steps.sum() and not collapses)


def height_factor(fc_mpa: float, slenderness: float) -> float | None:
    """ASTM C39's factor for a short cylinder; None where the standard gives none."""
    if slenderness > 1.75 + 1e-9:
        return 1.0
    if fc_mpa > 42 or slenderness < 0.98:
        return None
    return float(np.interp(slenderness, _SLENDERNESS, _HEIGHT_FACTORS))


def _against_own_stress(record: Record, channels: Channels, area_mm2: float) -> list[Finding]:
    """A file with both load and stress tells which area the machine was given."""
    (load_kn,), notes = channels.roles["load"].values(), []
    for channel in record.channels:
        unit = parse_unit(channel.unit, "stress")
        greatest = np.nanmax(np.abs(channel.values), initial=0) if channel.role == "stress" else 0
        if unit and greatest:
            own_mm2 = 1e3 * np.nanmax(np.abs(load_kn)) / (greatest * unit.factor)
            if abs(own_mm2 / area_mm2 - 1) > 0.02:
                message = (
                    f"The file's '{channel.name}' implies an area of {own_mm2:.0f} mm²; the "
                    f"sheet gives {area_mm2:.0f}."
                )
                notes.append(finding("header_contradicts_sheet", message))
    return notes


def _rate_findings(test: Compression, options: CylinderOptions) -> list[Finding]:
    low, high = options.rate_mpa_per_s
    if test.failed and test.rate_mpa_per_s and not 0.95 * low <= test.rate_mpa_per_s <= 1.05 * high:
        message = (
            f"The stress rose by {test.rate_mpa_per_s:.3g} MPa/s; {low:g} to {high:g} MPa/s is "
            "allowed."
        )
        return [finding("loading_rate", message)]
    return []


def _nulls_explained(
    result: CylinderResult, test: Compression, options: CylinderOptions
) -> list[Finding]:
    reasons = []
    if test.curve is None:
        reasons.append(
            "Strains and moduli are null: no gauge gives a curve, and platen travel is no strain."
        )
    else:
        if test.failed and result.eps_peak is None:
            reasons.append("eps_peak and eps_u are null: no gauge lasts to the peak.")
        elif test.failed and result.eps_u is None:
            reasons.append(
                f"eps_u is null: the curve ends before crushing or "
                f"{options.softening_share:.0%} of the strength."
            )
        if result.modulus_mpa is None:
            reasons.append(
                "modulus_mpa is null: the chord needs a strength, and strains up to 0.4 of it."
            )
        if result.modulus_cyclic_mpa is None:
            reasons.append(
                "modulus_cyclic_mpa is null: it needs two gauged load cycles to one level."
            )
        if options.modulus.upper and result.modulus_range_mpa is None:
            reasons.append("modulus_range_mpa is null: the gauged curve does not span its range.")
        if result.poisson is None:
            reasons.append("poisson is null: it needs lateral gauges over the chord's range.")
    if result.greatest_load_kn is None:
        reasons.append("peak_load_kn is null: the record gives stress, and the sheet no size.")
    return [finding("not_measured", " ".join(reasons))] if reasons else []
