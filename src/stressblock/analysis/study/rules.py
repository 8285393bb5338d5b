"""What C-specimens, members and slabs say about the rules. It needs no series of cylinders."""

from collections import defaultdict
from collections.abc import Callable, Sequence
from dataclasses import dataclass
from functools import cache, partial

from stressblock.analysis.series.finding_rows import finding_row
from stressblock.analysis.study import calibration_tables, code_tables, leaving_out, member_examples
from stressblock.analysis.study.datasets import Dataset, build_datasets
from stressblock.analysis.study.member_scores import member_tables
from stressblock.analysis.study.slab_designs import design_tables
from stressblock.blocks.rules import Code
from stressblock.study.series import Designs
from stressblock.study.settings import Settings
from stressblock.tables.arrow import Rows


@dataclass(frozen=True)
class Rules:
    """`rows` are by table, and `members` by kind."""

    rows: dict[str, Rows]
    datasets: list[Dataset]
    codes: list[Code]
    members: dict[str, Rows]


def calibrate_rules(
    read: Callable[[str], Rows], designs: Sequence[Designs], settings: Settings
) -> Rules:
    """`read` gives a table of all the series that matter here."""
    rows: dict[str, Rows] = defaultdict(list)
    codes, datasets = code_tables.codes_in_force(settings.codes), []
    tested, rows["findings"] = build_datasets(
        read("c_specimens"), settings.calibration.include_simulated
    )
    for tests in tested:
        dataset, notes = calibration_tables.calibrated(tests, settings.calibration)
        datasets.append(dataset)
        whole, banded = code_tables.score_rows(dataset, codes, settings.codes)
        for name, found in {
            "findings": [finding_row(note) for note in notes],
            "polynomials": calibration_tables.polynomial_rows(dataset),
            "polynomial_values": calibration_tables.value_rows(dataset),
            "design_rules": calibration_tables.rule_rows(dataset),
            "design_formulas": calibration_tables.formula_rows(dataset),
            "series_influence": leaving_out.influence_rows(dataset, settings.calibration),
            "laboratory_checks": leaving_out.laboratory_rows(dataset, settings.calibration),
            "code_scores": whole,
            "code_band_scores": banded,
        }.items():
            rows[name] += found
    rules_for = cache(partial(code_tables.with_proposal, codes, datasets))
    members = {"beam": read("beams"), "column": read("columns")}
    rows |= member_tables(members, rules_for, settings)
    rows["member_moments"], rows["column_interaction"] = member_examples.example_rows(
        rules_for("normal"), settings.blocks
    )
    rows["adoption_changes"] = member_examples.adoption_rows(
        rules_for("normal"), settings.codes.present, settings.blocks
    )
    for name, found in design_tables(designs, read("slab_series"), datasets, settings).items():
        rows[name] += found
    rows["codes"], rows["code_blocks"] = code_tables.code_rows(codes), code_tables.block_rows(codes)
    return Rules(rows, datasets, codes, members)
