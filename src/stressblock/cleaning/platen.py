"""Platen travel: never a gauge, but strain once the machine's compliance is known."""

import numpy as np

from stressblock.cleaning.history import History
from stressblock.cleaning.signals import Signals
from stressblock.core.findings import Finding, finding
from stressblock.core.signal import Array, block_means, noise, smooth


def drop_rescaled_travel(signals: Signals, history: History, notes: list[Finding]) -> None:
    """Machines export `strain` columns that are only their own travel over a length."""
    platen = signals.first("platen")
    if platen is None or "axial" in signals.named:
        return
    rows = slice(history.start, history.top + 1)
    for name, values in list(signals.roles.get("axial", {}).items()):
        x, y = platen[rows], values[rows]
        if np.isfinite(x + y).all() and np.ptp(x) > 0 and np.ptp(y) > 0:
            misfit = np.std(y - np.polyval(np.polyfit(x, y, 1), x)) / np.ptp(y)
            if misfit < max(2e-5, 0.4 * (_resolution(x) + _resolution(y))):
                del signals.roles["axial"][name]
                message = f"'{name}' is proportional to the platen's travel, so it is no gauge."
                notes.append(finding("gauge_is_platen", message))


def _resolution(values: Array) -> float:
    """The rounding step as a share of the range, if the channel is visibly rounded."""
    for digits in range(2, 9):
        if np.allclose(values, np.round(values, digits), rtol=0, atol=10.0 ** -(digits + 3)):
            return min(10.0**-digits / np.ptp(values), 2e-3)
    return 0.0


def continue_with_platen(
    strain: Array,
    load_kn: Array,
    platen_mm: Array,
    top: int,
    height_mm: float,
    compliance_mm_per_kn: float | None,
    notes: list[Finding],
) -> Array:
    """Past the peak, where the gauges stop or spring back while the platen goes on."""
    if top >= strain.size - 3 or np.isnan(strain[top]) or np.isnan(platen_mm).any():
        return strain
    after = strain[top:]
    known = after[np.isfinite(after)]
    hand_over = top + int(np.argmax(smooth(known, known.size // 20)))
    still_going = platen_mm[-1] - platen_mm[hand_over] > 0.03 * (platen_mm[top] - platen_mm[0])
    gave_up = known.size < after.size or known.max() - known[-1] > 6 * noise(known)
    if not still_going or not (gave_up or known[-1] - known[0] < 0.01 * (known[0] - strain[0])):
        return strain
    source = "stated"
    if compliance_mm_per_kn is None:
        share = load_kn[: top + 1] / load_kn[top]
        rows = np.flatnonzero((share > 0.3) & (share < 0.9))
        if rows.size < 5:
            return strain
        load, machine = (
            block_means(v[rows], 30) for v in (load_kn, platen_mm - strain * height_mm)
        )
        line = np.polyfit(load, machine, 1)
        if line[0] < 0 or np.std(machine - np.polyval(line, load)) > 0.02 * np.ptp(platen_mm[rows]):
            return strain
        compliance_mm_per_kn, source = float(line[0]), "calibrated from the gauges"
    own = (platen_mm - compliance_mm_per_kn * load_kn) / height_mm
    message = (
        f"From {load_kn[hand_over] / load_kn[top]:.0%} of the peak load on the way down, strain is "
        f"platen travel less {compliance_mm_per_kn:.3g} mm/kN ({source})."
    )
    notes.append(finding("platen_strain", message))
    return np.r_[strain[:hand_over], own[hand_over:] - own[hand_over] + strain[hand_over]]
