"""The tables that need every series' cylinders and fits at once."""

from collections.abc import Callable
from dataclasses import dataclass

import pandas as pd
import pyarrow as pa

from stressblock.analysis.series.finding_rows import finding_row
from stressblock.analysis.series.rankings import ranked
from stressblock.analysis.study import block_tables, cylinder_trends
from stressblock.analysis.study.origins import unmixed
from stressblock.blocks.two_strain import Section
from stressblock.core.findings import finding
from stressblock.core.text import listed
from stressblock.study.settings import Settings
from stressblock.tables.arrow import Rows


@dataclass(frozen=True)
class StudyResult:
    """`rows` replaces `blocks`, and adds to the series' `findings` and `law_rankings`.

    `cylinders` and `shapes` are what the relations were fitted to.
    """

    rows: dict[str, Rows]
    cylinders: Rows
    shapes: pd.DataFrame


def summarise_study(
    records: dict[str, dict[str, str | None]], read: Callable[..., pa.Table], settings: Settings
) -> StudyResult:
    """`records` has each series' checksums by path. `read(name, columns)` joins all series."""
    mixed = settings.calibration.include_simulated
    tested = [test for test in read("cylinders").to_pylist() if test["kind"] == "cylinder"]
    cylinders, section = unmixed(tested, mixed), Section(**settings.blocks.section.model_dump())
    shapes = cylinder_trends.shape_parameters(
        cylinders, read("fit_parameters", cylinder_trends.PARAMETER_COLUMNS).to_pandas()
    )
    rankings = read("law_rankings").to_pandas().query("scope == 'series'")
    if not (mixed or rankings["simulated"].all()):
        rankings = rankings[~rankings["simulated"].astype(bool)]
    whole = {"scope": "study", "simulated": bool(rankings["simulated"].any())}
    blocks = read("blocks").to_pylist()
    rows = {
        "law_rankings": [row | whole for row in ranked(rankings, [], weighted=True)],
        "relations": cylinder_trends.relation_rows(cylinders, shapes),
        "blocks": block_tables.with_assumed_k3(blocks, settings.blocks.assumed_k3),
        "balanced_sections": block_tables.balanced_rows(tested, section),
        "strain_ratio_blocks": cylinder_trends.strain_ratio_rows(cylinders, settings.blocks),
        "findings": _files_in_two_series(records),
    }
    return StudyResult(rows, cylinders, shapes)


def _files_in_two_series(records: dict[str, dict[str, str | None]]) -> Rows:
    first: dict[str, tuple[str, str]] = {}
    rows = []
    for series, checksums in records.items():
        repeats = [
            f"'{path}' (as '{first[digest][1]}')"
            for path, digest in checksums.items()
            if digest and first.setdefault(digest, (series, path))[0] != series
        ]
        if repeats:
            message = (
                "Another series has the same files, so these tests may count twice: "
                f"{listed(repeats, 3)}."
            )
            rows.append(finding_row(finding("file_used_twice", message), series))
    return rows
