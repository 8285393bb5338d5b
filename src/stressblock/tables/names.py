"""The tables' names, and the version of their format."""

FORMAT_VERSION = 1

SERIES_TABLES = (
    "specimens",
    "findings",
    "decisions",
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
    "columns",
    "slabs",
    "slab_series",
    "slab_groups",
)
# These need every series' cylinders.
STUDY_TABLES = ("relations", "balanced_sections", "strain_ratio_blocks")
# These need no cylinder, but as a companion.
RULE_TABLES = (
    "codes",
    "code_blocks",
    "polynomials",
    "polynomial_values",
    "code_scores",
    "code_band_scores",
    "design_rules",
    "design_formulas",
    "series_influence",
    "laboratory_checks",
    "member_moments",
    "column_interaction",
    "beam_scores",
    "column_scores",
    "member_scores",
    "adoption_changes",
    "slab_checks",
    "slab_load_spans",
)
TABLES = (*SERIES_TABLES, *STUDY_TABLES, *RULE_TABLES)
