"""Beams and columns, from a sheet to their scores; and what a proposal rests on."""

import csv

import numpy as np
import pytest
from pytest import approx
from support import about, tables_of

from stressblock.analysis.study.published import kaar_tests

# StructurePoint's column of 16 × 16 in. Its balanced point is 416.8 kip and 385.81 kip·ft.
WORKED = "16 in,16 in,4 in2 @ 2.5 in; 4 in2 @ 13.5 in,60 ksi"
HEAD = "specimen,kind,width,depth,steel,fy,fc,fc_cube_mpa,axial,moment,eccentricity\n"


def study(folder, sheet, config="", **more):
    return tables_of(folder, {"data/m/specimens.csv": sheet, "config/config.yaml": config} | more)


@pytest.fixture(scope="module")
def members(tmp_path_factory):
    rows = {
        "by moment": "5 ksi,,416.8 kip,385.81 kip ft,",
        "by eccentricity": f"5 ksi,,458.48 kip,,{385.81 * 12 / 416.8:.4f} in",
        "tenfold": "5 ksi,,416.8 kip,3858.1 kip ft,",
        "a tenth": "5 ksi,,416.8 kip,38.581 kip ft,",
        "no load": "5 ksi,,,385.81 kip ft,",
    }
    sheet = HEAD + "".join(f"{name},column,{WORKED},{rest}\n" for name, rest in rows.items())
    sheet += f"beam,beam,{WORKED},5 ksi,,,237.73 kip ft,\ncube,beam,{WORKED},,37,,237.73 kip ft,\n"
    sheet += "outside,column,16 in,16 in,4 in2 @ 18 in,60 ksi,5 ksi,,400 kip,300 kip ft,\n"
    config = "blocks: {section: {es_mpa: 199948}}"
    return study(tmp_path_factory.mktemp("members"), sheet, config)


def test_a_worked_column_at_its_load_and_along_its_eccentricity(members):
    scores = members["column_scores"].query("code == 'aci318_19_psi'").set_index("specimen")
    assert scores.ratio[["by moment", "by eccentricity"]].tolist() == approx([1, 1.1], abs=1e-3)
    assert scores.calculated_knm["by eccentricity"] == approx(385.81 * 1.355818, rel=1e-3)
    beams = members["beam_scores"].query("code == 'aci318_19_psi'").set_index("specimen")
    assert beams.ratio["beam"] == approx(1, abs=1e-3)
    # C30/37.
    assert members["beams"].set_index("specimen").fc_mpa["cube"] == approx(30)


def test_slips_are_warned_of_and_impossible_members_rejected(members):
    assert dict(members["specimens"][["specimen", "status"]].values) == {
        "by moment": "ok",
        "by eccentricity": "ok",
        "tenfold": "warning",
        "a tenth": "warning",
        "no load": "rejected",
        "beam": "ok",
        "cube": "ok",
        "outside": "rejected",
    }
    assert "0.1 times" in about(members["findings"], "a tenth", "result_implausible").message.item()


def test_the_real_columns_run_as_they_are(tmp_path, field_data):
    sheet = (field_data.parent / "members/columns.csv").read_text()
    tables = study(tmp_path, sheet)
    assert tables["specimens"].status.tolist() == ["ok"] * 84
    aci = tables["column_scores"].query("code == 'aci318_19'")
    compilers = [float(row["compilers_moment_knm"]) for row in csv.DictReader(sheet.splitlines())]
    # The data's own note: a separate calculation is within 2 % in about 60 % of the rows.
    assert np.mean(np.abs(aci.calculated_knm / compilers - 1) < 0.02) == approx(0.6, abs=0.05)
    scores, ratios = (
        tables["member_scores"].query("code == 'aci318_19'"),
        aci.query("in_range").ratio,
    )
    whole = scores.query("band == 'all'").iloc[0]
    assert (whole.n, whole.mean_ratio, whole["cov"], whole.n_unconservative) == approx(
        (ratios.size, ratios.mean(), ratios.std() / ratios.mean(), (ratios < 1).sum())
    )
    assert scores.groupby("banded_by").n.sum().tolist() == [ratios.size] * 3
    assert whole.mean_ratio_specified > whole.mean_ratio


@pytest.fixture(scope="module")
def published(tmp_path_factory):
    return study(tmp_path_factory.mktemp("published"), "specimen,kind\n")


def test_the_eurocode_has_its_own_factor_for_lightweight_concrete(tmp_path):
    tables = study(tmp_path, "specimen,kind\n", "codes: {score_out_of_range: true}")
    scores = tables["code_scores"].set_index(["dataset", "code", "concrete", "factor"])
    score = scores.loc["pooled", "en1992_2004", "lightweight", "k1k3"]
    assert (score.n, score.n_unconservative) == (15, 7)


def test_a_code_is_scored_at_the_measured_and_at_a_specified_strength(published):
    scores = published["code_scores"].query("dataset == 'pooled' and factor == 'k1k3'")
    eurocode = scores.query("code == 'en1992_2004'").set_index("concrete")
    both_ways = eurocode.loc["normal", ["mean_ratio", "mean_ratio_specified"]].tolist()
    assert both_ways == approx([0.955, 1.039], abs=0.001)


def reported(laboratories, origin="measured"):
    """Kaar's normal tests again, with each laboratory's bias."""
    tests = [test for test in kaar_tests() if test["concrete"] == "normal"]
    rows = [
        f"{name}{i},c-specimen,{name},{t['fc_mpa'] * 0.98},{t['k1k3'] + bias},"
        f"{t['k2']},{t['eps_u']}"
        for name, bias in laboratories.items()
        for i, t in enumerate(tests)
    ]
    return {
        "data/c/specimens.csv": "\n".join(["specimen,kind,laboratory,fc_mpa,k1k3,k2,eps_u", *rows]),
        "data/c/series.yaml": f"origin: {origin}",
    }


def bound(tables):
    rules = tables["design_rules"].query("dataset == 'pooled' and concrete == 'normal'")
    return rules.set_index("fc_mpa").k1k3_lower[70]


def test_simulated_tests_join_real_ones_only_if_a_setting_asks(tmp_path, published):
    files = reported({"A": 0.0}, "simulated")
    apart = study(tmp_path / "apart", "specimen,kind\n", **files)
    assert bound(apart) == bound(published)
    assert apart["polynomials"].groupby("dataset").simulated.all().to_dict() == {
        "pooled": False,
        "published": False,
        "study": True,
    }
    joined = study(
        tmp_path / "joined", "specimen,kind\n", "calibration: {include_simulated: yes}", **files
    )
    assert joined["polynomials"].query("dataset == 'pooled'").n.max() == 38


def test_laboratories_that_differ_lower_the_bound_and_each_is_left_out(tmp_path, published):
    tables = study(tmp_path, "specimen,kind\n", **reported({"High": 0.06, "Low": -0.06}))
    assert bound(tables) < bound(published) - 0.05
    checks = tables["laboratory_checks"].query("dataset == 'pooled' and factor == 'k1k3'")
    offsets = checks.set_index("laboratory").mean_offset
    assert offsets[["High", "Low"]].tolist() == approx([0.09, -0.09], abs=0.01)


def test_settings_assume_a_scatter_and_hold_the_strain(tmp_path, published):
    config = (
        "calibration: {between_laboratories_percent: 5, eps_u: 0.003}\ncodes: {present: aci318_19}"
    )
    tables = study(tmp_path, "specimen,kind\n", config)
    rules = tables["design_rules"].query("dataset == 'pooled' and concrete == 'normal'")
    assert bound(tables) < bound(published) - 0.01
    assert (rules.eps_u == 0.003).all() and (rules.eps_u_lower < 0.0025).all()
    # By hand: M/(b·d²·fc) = q·(1 - q/(2·alpha)) while the steel yields.
    alpha = rules.set_index("fc_mpa").alpha[60]
    beam = tables["adoption_changes"].query("fc_mpa == 60 and q == 0.1").capacity_ratio.item()
    assert beam == approx((1 - 0.1 / (2 * alpha)) / (1 - 0.1 / 1.7))
