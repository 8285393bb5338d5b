"""The tables' names, and the version of their format."""

FORMAT_VERSION = 1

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
