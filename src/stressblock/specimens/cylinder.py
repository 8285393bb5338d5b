"""Strength, strains and moduli of a cylinder, core, cube or prism."""

import math
from dataclasses import dataclass, field

import numpy as np

from stressblock.cleaning.compression import ROLES, Compression, clean_compression
from stressblock.cleaning.options import Reading
from stressblock.cleaning.signals import Signals, require_role, select_signals
from stressblock.cleaning.trace import Trace
from stressblock.core.curve import Curve
from stressblock.core.findings import Finding, InputError, finding
from stressblock.core.signal import first_crossing
from stressblock.core.units import parse_unit
from stressblock.records.record import Record
from stressblock.specimens.options import CylinderOptions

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
    def area_mm2(self) -> float | None:
        if self.kind == "cylinder":
            return math.pi * self.diameter_mm**2 / 4 if self.diameter_mm else None
        return self.width_mm * self.depth_mm if self.width_mm and self.depth_mm else None


@dataclass
class CylinderResult:
    """None is a value that the test cannot give; `findings` says why. See the `cylinders` table."""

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


def reduce_compression(
    record: Record,
    sizes: Sizes,
    reading: Reading,
    options: CylinderOptions,
    notes: list[Finding],
    companion_fc_mpa: float | None = None,
) -> tuple[CylinderResult, Trace]:
    """`companion_fc_mpa` sets the chord's range where the specimen was not loaded to failure."""
    lengths = {
        "axial": sizes.gauge_length_mm,
        "lateral": sizes.lateral_gauge_length_mm or sizes.gauge_length_mm,
    }
    signals = select_signals(record, reading, ROLES, lengths, notes)
    require_role(record, signals, "load", "stress")
    area = sizes.area_mm2
    if area is None and "load" in signals.roles:
        needed = "`diameter_mm`" if sizes.kind == "cylinder" else "`width_mm` and `depth_mm`"
        raise InputError("value_missing", f"A load gives a stress only with {needed}. Fill it in.")
    height_mm = sizes.height_mm or (sizes.width_mm if sizes.kind == "cube" else None)
    test = clean_compression(signals, area, height_mm, reading.cleaning, notes)

    if area and "load" in signals.roles:
        _compare_own_stress(record, signals, area, notes)
    result = CylinderResult(
        greatest_load_kn=test.greatest_mpa * area / 1e3 if area else None,
        eps_peak=test.eps_peak,
        eps_residual=test.eps_residual,
        modulus_cyclic_mpa=test.modulus_cyclic_mpa,
        rate_mpa_per_s=test.rate_mpa_per_s,
        curve=test.curve,
        findings=notes,
    )
    if test.failed:
        result.peak_load_kn = result.greatest_load_kn
        setattr(result, "fc_cube_mpa" if sizes.kind == "cube" else "fc_mpa", test.greatest_mpa)
        _check_rate(test, options, notes)
    fc_mpa = test.greatest_mpa if test.failed else companion_fc_mpa
    if test.curve and fc_mpa:
        result.modulus_mpa = test.curve.chord_modulus_mpa(fc_mpa)
        result.poisson = _poisson(test, test.curve, fc_mpa)
    if test.curve and test.eps_peak:
        result.eps_u = _ultimate_strain(test, test.curve, options.softening_share)
    _check_gauges_agree(test.gauge_strains, notes)
    _explain_nulls(result, test, options, notes)
    return result, test.trace


def height_factor(fc_mpa: float, slenderness: float) -> float | None:
    """ASTM C39's factor for a short cylinder; None where the standard gives none."""
    if slenderness > 1.75 + 1e-9:
        return 1.0
    if fc_mpa > 42 or slenderness < 0.98:
        return None
    return float(np.interp(slenderness, _SLENDERNESS, _HEIGHT_FACTORS))


def _ultimate_strain(test: Compression, curve: Curve, share: float) -> float | None:
    past = curve.strain >= (test.eps_peak or 0)
    softened = first_crossing(
        curve.strain[past], -curve.stress_mpa[past], -share * test.greatest_mpa
    )
    return softened or test.eps_crushing


def _poisson(test: Compression, curve: Curve, fc_mpa: float) -> float | None:
    ends = curve.chord_range(fc_mpa)
    if test.lateral is None or ends is None:
        return None
    # A line through the whole range: lateral strains are so small that two readings are noise.
    axial = np.linspace(*ends, 30)
    return float(np.polyfit(axial, np.interp(axial, curve.strain, test.lateral), 1)[0])


def _compare_own_stress(
    record: Record, signals: Signals, area_mm2: float, notes: list[Finding]
) -> None:
    """A file with both load and stress tells which area the machine was given."""
    (load_kn,) = signals.roles["load"].values()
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


def _check_rate(test: Compression, options: CylinderOptions, notes: list[Finding]) -> None:
    low, high = options.rate_mpa_per_s
    if test.rate_mpa_per_s and not 0.95 * low <= test.rate_mpa_per_s <= 1.05 * high:
        message = (
            f"The stress rose by {test.rate_mpa_per_s:.3g} MPa/s; {low:g} to {high:g} is allowed."
        )
        notes.append(finding("loading_rate", message))


def _check_gauges_agree(strains: dict[str, float], notes: list[Finding]) -> None:
    values = np.array(list(strains.values()))
    if values.size > 1 and np.abs(values / values.mean() - 1).max() > 0.2:
        each = ", ".join(f"'{name}' {strain * 1e6:.0f}" for name, strain in strains.items())
        message = f"At 40 % of the greatest load the gauges read {each} microstrain."
        notes.append(finding("gauges_disagree", message))


def _explain_nulls(
    result: CylinderResult, test: Compression, options: CylinderOptions, notes: list[Finding]
) -> None:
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
                f"eps_u is null: the curve ends before crushing or {options.softening_share:g} fc."
            )
        if result.modulus_mpa is None:
            reasons.append(
                "modulus_mpa is null: the chord needs a strength, and strains up to 0.4 of it."
            )
        if result.modulus_cyclic_mpa is None:
            reasons.append("modulus_cyclic_mpa is null: it needs at least two load cycles.")
        if result.poisson is None:
            reasons.append("poisson is null: it needs lateral gauges over the chord's range.")
    if result.greatest_load_kn is None:
        reasons.append("peak_load_kn is null: the record gives stress, and the sheet no size.")
    if reasons:
        notes.append(finding("not_measured", " ".join(reasons)))
