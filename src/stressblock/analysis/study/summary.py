"""The tables that need every series at once."""

from collections import defaultdict
from collections.abc import Callable
from dataclasses import dataclass
from typing import Any

import pandas as pd
import pyarrow as pa

from stressblock.analysis.kinds.outcome import finding_row
from stressblock.analysis.series import block_tables
from stressblock.analysis.series.rankings import ranked
from stressblock.analysis.study import calibration_tables, code_tables, cylinder_trends
from stressblock.analysis.study.datasets import Dataset, build_datasets
from stressblock.analysis.study.slab_designs import design_tables
from stressblock.blocks.codes import Code
from stressblock.blocks.two_strain import Section
from stressblock.core.findings import finding
from stressblock.core.text import listed
from stressblock.slabs.design import Factors
from stressblock.study.settings import Settings
from stressblock.tables.arrow import Rows


@dataclass
class StudyResult:
    """`rows` replaces `blocks`, and adds to the series' `findings` and `law_rankings`."""

    rows: dict[str, Rows]
    datasets: list[Dataset]
    codes: list[Code]
    cylinders: Rows
    beams: Rows
    shapes: pd.DataFrame


def summarise_study(
    series: list[dict[str, Any]], read: Callable[..., pa.Table], settings: Settings
) -> StudyResult:
    """`read(name, columns)` gives a table of all series."""
    findings: Rows = []
    _flag_files_in_two_series(series, findings)
    datasets = build_datasets(read("c_specimens").to_pylist(), findings)
    codes = code_tables.codes_in_force(settings.codes)
    rows: dict[str, Rows] = defaultdict(list)
    for dataset in datasets:
        calibration_tables.calibrate(dataset, settings.calibration, findings)
        rows["polynomials"] += calibration_tables.polynomial_rows(dataset)
        rows["polynomial_values"] += calibration_tables.value_rows(dataset)
        rows["design_rules"] += calibration_tables.rule_rows(dataset)
        rows["design_formulas"] += calibration_tables.formula_rows(dataset)
        rows["series_influence"] += calibration_tables.influence_rows(dataset)
        whole, banded = code_tables.score_rows(dataset, codes, settings.codes.score_out_of_range)
        rows["code_scores"] += whole
        rows["code_band_scores"] += banded
    cylinders = [test for test in read("cylinders").to_pylist() if test["kind"] == "cylinder"]
    beams, section = read("beams").to_pylist(), Section(**settings.blocks.section.model_dump())
    shapes = cylinder_trends.shape_parameters(
        cylinders, read("fit_parameters", cylinder_trends.PARAMETER_COLUMNS).to_pandas()
    )
    rows["member_moments"], rows["column_interaction"] = code_tables.member_rows(
        codes, datasets, settings.blocks
    )
    factors = Factors(**settings.slabs.model_dump())
    rows["slab_checks"], rows["slab_load_spans"] = design_tables(
        series, read("slab_series").to_pylist(), datasets, factors, findings
    )
    rankings = read("law_rankings").to_pandas().query("scope == 'series'")
    rows |= {
        "law_rankings": [
            row | {"scope": "study", "simulated": bool(rankings["simulated"].any())}
            for row in ranked(rankings, [], weighted=True)
        ],
        "relations": cylinder_trends.relation_rows(cylinders, shapes),
        "blocks": block_tables.with_assumed_k3(
            read("blocks").to_pylist(), settings.blocks.assumed_k3
        ),
        "balanced_sections": block_tables.balanced_rows(cylinders, section),
        "strain_ratio_blocks": cylinder_trends.strain_ratio_rows(cylinders, settings.blocks),
        "codes": code_tables.code_rows(codes),
        "code_blocks": code_tables.block_rows(codes),
        "beam_scores": code_tables.beam_rows(beams, codes, datasets, section.es_mpa),
        "findings": findings,
    }
    return StudyResult(rows, datasets, codes, cylinders, beams, shapes)


def _flag_files_in_two_series(series: list[dict[str, Any]], findings: Rows) -> None:
    first: dict[str, tuple[str, str]] = {}
    for one in series:
        repeats = [
            f"{path} (as {first[digest][1]})"
            for path, digest in one["records"].items()
            if digest and first.setdefault(digest, (one["name"], path))[0] != one["name"]
        ]
        if repeats:
            message = (
                "Another series has the same files, so these tests may count twice: "
                f"{listed(repeats, 3)}."
            )
            findings.append(finding_row(finding("file_used_twice", message), one["name"]))
