"""Where things are in a study, and the version of its tables' format."""

from pathlib import Path

FORMAT_VERSION = 1
WORK = ".stressblock"
RESULTS = "results"

SERIES_TABLES = (
    "specimens",
    "findings",
    "phases",
    "result_spans",
    "cylinders",
    "c_specimens",
    "mixes",
    "uncertainty_budget",
    "curves",
    "fits",
    "fit_parameters",
    "mix_fits",
    "mix_fit_parameters",
    "law_rankings",
    "blocks",
    "beams",
    "slabs",
    "slab_series",
)
TABLES = (
    *SERIES_TABLES,
    "relations",
    "balanced_sections",
    "strain_ratio_blocks",
    "codes",
    "code_blocks",
    "polynomials",
    "polynomial_values",
    "code_scores",
    "code_band_scores",
    "design_rules",
    "design_formulas",
    "series_influence",
    "member_moments",
    "column_interaction",
    "beam_scores",
    "slab_checks",
    "slab_load_spans",
)


def file_state(path: Path) -> list[int] | None:
    """Enough to see that a result was removed or written to."""
    try:
        status = path.stat()
    except OSError:
        return None
    return [status.st_size, status.st_mtime_ns]
