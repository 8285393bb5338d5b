"""The factor that turns a channel into kN, MPa, mm, s or plain strain."""

import numpy as np

from stressblock.core.findings import Finding, InputError, finding
from stressblock.core.text import fold, squash
from stressblock.core.units import has_a_factor, parse_unit
from stressblock.records.record import Channel
from stressblock.records.roles import ROLE_DIMENSIONS
from stressblock.timeline.advice import ELECTRICAL, missing_unit
from stressblock.timeline.choice import answers_to
from stressblock.timeline.options import Reading, split_scale

# Concrete is rubble long before this, so larger numbers are in some other unit.
_LARGEST_PLAIN_STRAIN = 0.08


def setting_for(table: dict[str, str], channel: Channel, role: str) -> str | None:
    by_name = (value for key, value in table.items() if answers_to(channel, key))
    by_role = (value for key, value in table.items() if squash(key) == role)
    return next(by_name, next(by_role, None))


def unit_factor(
    channel: Channel,
    role: str,
    reading: Reading,
    gauge_length_mm: float | None,
) -> tuple[float, list[Finding]]:
    dimensions, notes = ROLE_DIMENSIONS[role], []

    def fitting(text: str | None) -> tuple[str, float] | None:
        return next(filter(None, (parse_unit(text or "", d) for d in dimensions)), None)

    scale, scale_unit = split_scale(setting_for(reading.scale, channel, role) or "1")
    stated = setting_for(reading.units, channel, role)
    own = fitting(channel.unit)
    unit = (
        fitting(scale_unit) or (fitting(stated) if scale != 1 else None) or own or fitting(stated)
    )
    if own and stated and unit == own != fitting(stated):
        message = (
            f"'{channel.name}' is in {channel.unit} in the file, which was used, not {stated}."
        )
        notes.append(finding("unit_conflict", message))
    electrical = fold(channel.unit) in ELECTRICAL
    if unit is None and not channel.unit and not stated and dimensions[0] == "strain":
        finite = channel.values[np.isfinite(channel.values)]
        if finite.size and np.quantile(np.abs(finite * scale), 0.9) < _LARGEST_PLAIN_STRAIN:
            notes.append(finding("unit_assumed", f"'{channel.name}' was read as plain strain."))
            unit = ("strain", 1.0)
    if unit is None or (electrical and scale == 1 and not scale_unit):
        raise missing_unit(channel, role, stated, electrical)
    if unit == own and has_a_factor(channel.unit):
        base = {"force": "kN", "stress": "MPa", "length": "mm", "time": "s"}.get(unit[0], "")
        message = f"In '{channel.name}' ({channel.unit}), 1 was read as {unit[1]:.4g} {base}"
        notes.append(finding("unit_assumed", f"{message.strip()}."))
    factor = unit[1] * scale
    if unit[0] == "length" and dimensions[0] == "strain":
        if not gauge_length_mm:
            raise InputError(
                "value_missing",
                f"'{channel.name}' is a length, and gives a strain only with `gauge_length_mm`. "
                "Add that column, or `defaults: {gauge_length_mm: 100}` with the true length.",
            )
        factor /= gauge_length_mm
    return factor, notes
