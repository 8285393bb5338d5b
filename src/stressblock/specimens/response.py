"""One loading of a compression test as stress and strain, with its peak and its curve."""

from dataclasses import dataclass, replace

import numpy as np

from stressblock.core.curve import CHORD_END_SHARE, Curve
from stressblock.core.findings import Finding, finding
from stressblock.core.numerics import Array, Indices, block_means, noise, slope
from stressblock.specimens import platen
from stressblock.specimens.envelope import Loading, creep_of, hold_findings
from stressblock.specimens.loading_curve import LoadingCurve, Readings, loading_curve
from stressblock.specimens.mean_strain import MeanStrain, mean_strain
from stressblock.specimens.peak import Peak, find_peak
from stressblock.timeline.options import Cleaning
from stressblock.timeline.timeline import Timeline

# A longer loading is averaged down to this many readings, which lose nothing of its shape.
_MOST_READINGS = 20_000


@dataclass(frozen=True)
class Setup:
    """`mpa` is the stress for a unit of the load channel. `drawn` is a digitized curve."""

    mpa: float
    area_mm2: float | None
    height_mm: float | None
    drawn: bool
    options: Cleaning


@dataclass(frozen=True, eq=False)
class Response:
    """`stress`, `strain` and `peak` are on `rows`; `strain` ends where its source does.

    `elastic` is `measured` without the creep of holds, which is no part of a modulus.
    """

    loading: Loading
    rows: Indices
    stress: Array
    sigma_mpa: float
    peak: Peak
    gauges: MeanStrain | None = None
    strain: Array | None = None
    measured: LoadingCurve | None = None
    elastic: LoadingCurve | None = None
    elastic_strain: Array | None = None
    findings: tuple[Finding, ...] = ()

    @property
    def curve(self) -> Curve | None:
        return self.measured.curve if self.measured else None

    def chord_readings(self, fc_mpa: float) -> int:
        """How many of the loading's readings reach the chord's end."""
        beyond = self.peak.values >= CHORD_END_SHARE * fc_mpa
        count = int(np.argmax(beyond)) + 1 if beyond.any() else beyond.size
        return min(count, self.strain.size if self.strain is not None else 0)


def read_response(
    timeline: Timeline, loading: Loading, setup: Setup, fc_mpa: float | None = None
) -> Response:
    """`fc_mpa` is the strength, if this loading's own peak is not."""
    options = setup.options
    gauges = mean_strain(timeline, "axial", loading.rows)
    skipped = int(np.searchsorted(loading.rows, gauges.rows[0])) if gauges else 0
    rows = loading.rows[skipped:]
    holds = tuple((a - skipped, b - skipped) for a, b in loading.holds if a >= skipped)
    stress = timeline.load.values[rows] * setup.mpa
    strain, notes = _strain(timeline, rows, gauges, setup)
    elastic = strain
    if strain is not None and (holds := tuple(hold for hold in holds if hold[1] < strain.size)):
        # A load that sags in a hold unloads along the initial slope, unless a toe hides that.
        give = max(slope(stress[: holds[0][0] + 1], strain[: holds[0][0] + 1]), 0.0)
        give = min(give or np.inf, gauges.compliance / setup.mpa) if gauges else give
        creep, lines = creep_of(strain, give * stress, holds), timeline.channels.lines[rows]
        notes += hold_findings(stress, float(creep[-1]), lines, holds, options.remove_creep)
        elastic = strain - creep
        strain = elastic if options.remove_creep else strain

    stride = -(-rows.size // _MOST_READINGS)
    sigma = _noise_at_top(stress, timeline.load.sigma * setup.mpa) / np.sqrt(stride)
    rows, stress = rows[stride - 1 :: stride], _thinned(stress, stride)
    same = elastic is strain
    if strain is not None and elastic is not None:
        strain, elastic = _thinned(strain, stride), _thinned(elastic, stride)
    whole = strain if strain is not None and strain.size == stress.size else None
    peak = find_peak(stress, sigma if options.smooth else 0.0, whole)
    response = Response(loading, rows, stress, sigma, peak, gauges, findings=tuple(notes))
    if strain is None or elastic is None or strain.size < 4:
        return response
    readings = Readings(
        strain,
        peak,
        fc_mpa or peak.height,
        sigma,
        (gauges.sigma if gauges else noise(strain)) / np.sqrt(stride),
        gauges.coarse if gauges else 0.0,
        max((timeline.load.values[rise.last] for rise in loading.earlier), default=0) * setup.mpa,
        setup.drawn,
    )
    measured = loading_curve(readings, options)
    return replace(
        response,
        strain=strain,
        measured=measured,
        elastic=measured if same else loading_curve(replace(readings, strain=elastic), options),
        elastic_strain=elastic,
    )


def _thinned(values: Array, stride: int) -> Array:
    count = values.size // stride
    return block_means(values[: count * stride], count) if stride > 1 and count else values


def _noise_at_top(stress: Array, usual: float) -> float:
    """A burst of noise at the peak must not raise it either."""
    top, reach = int(np.argmax(stress)), stress.size // 40
    near = noise(stress[max(top - reach, 0) : top + reach]) if reach >= 10 else 0.0
    return near if near > 2 * usual else usual


def _strain(
    timeline: Timeline,
    rows: Indices,
    gauges: MeanStrain | None,
    setup: Setup,
) -> tuple[Array | None, list[Finding]]:
    """From the gauges; and from the platen where a compliance allows."""
    load, options = timeline.load.values[rows], setup.options
    top, compliance = int(np.argmax(load)), options.compliance_mm_per_kn
    strain, notes = gauges.mean if gauges else None, list[Finding]()
    if timeline.travel is not None and setup.area_mm2 and setup.height_mm:
        load_kn, travel = load * setup.mpa * setup.area_mm2 / 1e3, timeline.travel[rows]
        if gauges and options.continue_with_platen:
            lasting = platen.until_it_springs_back(gauges.mean, top, gauges.sigma)
            strain, said = platen.continued_with_platen(
                lasting, load_kn, travel, top, setup.height_mm, compliance
            )
            notes += said
        elif not gauges and compliance is not None:
            strain = (travel - compliance * load_kn) / setup.height_mm
            message = (
                f"Strain is platen travel less {compliance:.3g} mm/kN, over {setup.height_mm:g} mm."
            )
            notes.append(finding("platen_strain", message, override=""))
    if strain is None:
        return None, notes
    sigma = gauges.sigma if gauges else noise(strain)
    return platen.until_it_springs_back(strain, top, sigma), notes
