"""Small studies, from their files to their tables."""

import numpy as np
import pytest
from pytest import approx
from support import about, cylinder_csv, cylinder_series, tables_of

from stressblock.analysis.study.published import kaar_tests
from stressblock.simulation.concrete import TrueConcrete, typical_concrete
from stressblock.simulation.example import SLAB_K_MPA, SLAB_M_MPA, write_slabs
from stressblock.simulation.logger import (
    C_SPECIMEN_MM,
    as_csv,
    c_specimen_columns,
    cylinder_columns,
    slab_columns,
)

FEW_LAWS = {"config/config.yaml": "laws: {fit: [popovics, sargin, hognestad]}"}


def test_bad_specimens_never_stop_the_good(tmp_path):
    good = cylinder_csv(40)
    records = {
        "empty.csv": "",
        "noise.csv": bytes(range(256)),
        "words.csv": "no\nnumbers\n",
        "flat.csv": "Load (kN)\n" + "1\n" * 20,
        "huge.csv": good.replace("(kN)", "(MN)"),
        "good.csv": good,
        "negative.csv": good,
    }
    rows = "".join(
        f"{name[:-4]},{name},{-1 if name == 'negative.csv' else 100},\n"
        for name in [*records, "missing.csv"]
    )
    files = {f"data/s/{name}": content for name, content in records.items()} | {
        "data/s/specimens.csv": "specimen,file,diameter_mm,exclude\n"
        f"{rows}dropped,nowhere.csv,0,dropped on "
        "the floor\n",
        "data/s/series.yaml": "defaults: {kind: cylinder}",
        "data/unlisted/a.csv": good,
    }
    tables = tables_of(tmp_path, files | FEW_LAWS)
    errors = tables["findings"].query("severity == 'error'")
    assert dict(zip(errors.specimen.fillna(""), errors.code, strict=True)) == {
        "empty": "file_empty",
        "noise": "file_unreadable",
        "words": "file_unreadable",
        "flat": "too_few_readings",
        "huge": "result_impossible",
        "negative": "value_invalid",
        "missing": "file_missing",
        "": "sheet_missing",
    }
    assert errors.file.notna().all()
    assert tables["specimens"].set_index("specimen").status[["good", "dropped"]].tolist() == [
        "ok",
        "excluded",
    ]
    assert {
        name: set(tables[name].specimen) for name in ("cylinders", "curves", "fits", "blocks")
    } == {name: {"good"} for name in ("cylinders", "curves", "fits", "blocks")}


@pytest.fixture(scope="module")
def flexure(tmp_path_factory):
    strengths = (38.0, 40.0, 42.0)
    files = {
        f"data/s/c{i}.csv": as_csv(cylinder_columns(TrueConcrete(fc, 0.002, "parabola"), i))
        for i, fc in enumerate(strengths)
    }
    files |= {
        f"data/s/{name}.csv": as_csv(c_specimen_columns(TrueConcrete(38, 0.002, "parabola"), seed))
        for seed, name in enumerate("fgh")
    }
    files["data/s/series.yaml"] = f"defaults: {C_SPECIMEN_MM | {'diameter_mm': 100}}"
    files["data/s/specimens.csv"] = (
        "specimen,kind,file,mix,fc_mpa,exclude,Operator "
        "note\nc0,cylinder,c0.csv,A,,,=1+1\nc1,cylinder,c1.csv,a\nc2,cylinder,c2.csv,A\n"
        "c3,cylinder,,A,90,capped "
        "badly\nf,c-specimen,f.csv,A\ng,c-specimen,g.csv,A,50\nh,c-specimen,h.csv,B\n"
    )
    config = {"config/config.yaml": FEW_LAWS["config/config.yaml"] + "\nblocks: {assumed_k3: 0.85}"}
    return tables_of(tmp_path_factory.mktemp("flexure"), files | config)


def test_the_strength_comes_from_the_sheet_or_the_companions(flexure):
    tests = flexure["c_specimens"].set_index("specimen")
    assert tests.fc_mpa[["f", "g"]].tolist() == approx([40, 50], rel=0.002)
    assert tests.k1k3[["f", "g"]].tolist() == approx([0.75 * 38 / 40, 0.75 * 38 / 50], abs=0.002)
    assert np.isnan(tests.k1k3["h"]) and tests.k2["h"] == approx(5 / 12, abs=0.002)
    assert len(about(flexure["findings"], "h", "strength_missing")) == 1
    assert (tests.modulus_ratio["f"], tests.curve_difference["f"]) == (
        approx(0.95, abs=0.01),
        approx(0.04, abs=0.005),
    )


def test_the_companions_scatter_dominates_the_budget(flexure):
    test = flexure["c_specimens"].set_index("specimen").loc["f"]
    assert test.k1k3_se == approx(test.k1k3 * 2 / 3**0.5 / 40, rel=0.03)
    assert test.k1k3_ci95 == approx(4.303 * test.k1k3_se, rel=0.01)
    budget = flexure["uncertainty_budget"].query("specimen == 'f' and factor == 'k1k3'")
    assert (budget.source.iloc[0], budget.share.sum()) == ("companions", approx(1))


def test_mix_statistics_leave_out_the_excluded(flexure):
    (row,) = flexure["mixes"].query("kind == 'cylinder' and quantity == 'fc_mpa'").itertuples()
    assert (row.n, row.mean, row.sd, row.cov) == approx((3, 40, 2, 0.05), rel=0.02)
    assert flexure["specimens"]["Operator note"].iloc[0] == "=1+1"


def test_blocks_by_every_route(flexure):
    blocks = flexure["blocks"].set_index(["specimen", "method"]).sort_index()
    cut = 1 + 0.15**0.5
    for method in ("curve", "law"):
        assert blocks.loc[("c1", method), ["k1", "beta", "k3"]].tolist() == approx(
            [cut * (3 - cut) / 3, (4 - cut) / (6 - 2 * cut), 0.85], abs=0.003
        )
    assert blocks.loc["f"].k2.tolist() == approx([5 / 12] * 3, abs=0.002)
    assert (set(blocks.loc["f"].k3_basis), set(blocks.loc["c1"].k3_basis)) == (
        {"measured"},
        {"assumed"},
    )
    assert (blocks.alpha * blocks.beta).tolist() == approx(
        (blocks.k1 * blocks.k3).tolist(), abs=1e-5
    )


def test_rankings_and_the_law_of_a_mix(flexure):
    fits, ranks = (
        flexure["fits"].query("mode == 'fitted'"),
        flexure["law_rankings"].query("mode == 'fitted'"),
    )
    means = fits.groupby("law").rms_percent.mean().sort_values()
    for scope in ("series", "study"):
        assert ranks[ranks.scope == scope].sort_values("rank").rms_percent.tolist() == approx(
            means.tolist()
        )
    assert means.index[0] == "sargin"
    shared = (
        flexure["mix_fit_parameters"]
        .query("kind == 'cylinder' and law == 'sargin'")
        .set_index("parameter")
        .value
    )
    assert shared[["fc_mpa", "k"]].tolist() == approx([40, 2], rel=0.02)


def test_plausibility(tmp_path):
    files = cylinder_series("s", [40, 41, 55, 40]) | cylinder_series("t", [40]) | FEW_LAWS
    files["data/s/c3.csv"] = files["data/s/c0.csv"]
    fast = cylinder_columns(typical_concrete(41), 1)
    files["data/s/c1.csv"] = as_csv(fast | {"Time (s)": fast["Time (s)"] / 10}, "Diameter: 150 mm")
    files["data/s/specimens.csv"] += (
        "short,cylinder,,B,100,125,,30\nlight,cylinder,,B,100,200,1.5,30\n"
    )
    files["data/s/specimens.csv"] = files["data/s/specimens.csv"].replace(
        "height_mm", "height_mm,mass_kg,fc_mpa"
    )
    tables = tables_of(tmp_path, files)
    warnings = tables["findings"].query("severity == 'warning'").fillna({"specimen": ""})
    assert set(zip(warnings.series, warnings.specimen, warnings.code, strict=True)) == {
        ("s", "c0", "file_used_twice"),
        ("s", "c3", "file_used_twice"),
        ("t", "", "file_used_twice"),
        ("s", "c1", "loading_rate"),
        ("s", "c1", "header_contradicts_sheet"),
        ("s", "c2", "companion_outlier"),
        ("s", "light", "result_implausible"),
    }
    assert tables["cylinders"].set_index("specimen").loc[
        "short", ["fc_mpa", "fc_corrected_mpa"]
    ].tolist() == approx([30, 27.9])


@pytest.fixture(scope="module")
def kaar(tmp_path_factory):
    names = ("specimen", "concrete", "fc_mpa", "k1k3", "k2", "k3", "k1", "eps_u")
    sheet = "\n".join(
        [",".join(names), *(",".join(str(test[name]) for name in names) for test in kaar_tests())]
    )
    config = """
calibration: {degree: 1}
codes:
  score_out_of_range: true
  drafts:
    mine:
      - {fc_mpa: 20, alpha: 1, beta: 0.9, eps_u: 0.002}
      - {fc_mpa: 120, alpha: 1, beta: 0.8, eps_u: 0.002}
blocks:
  strain_ratio: [{fc_mpa: 20, ratio: 1.75}, {fc_mpa: 140, ratio: 1}]
  shapes: {circle: 0.5, tee: [3, 0.4], trapezoid: 1}
"""
    beams = (
        "specimen,kind,width_mm,effective_depth_mm,as_mm2,fy_mpa,fc_mpa,moment_knm,"
        "neutral_axis_mm\nB,beam,200,400,1000,400,28,160,100\n"
    )
    files = {
        "data/k/specimens.csv": sheet,
        "data/k/series.yaml": "origin: published\ndefaults: {kind: c-specimen}",
        "data/b/specimens.csv": beams,
    }
    return tables_of(tmp_path_factory.mktemp("kaar"), files | {"config/config.yaml": config})


def test_e6_is_flagged_and_kept_and_shared_tests_count_once(kaar):
    findings = kaar["findings"]
    assert findings.query("code == 'results_inconsistent'")[
        ["specimen", "severity"]
    ].values.tolist() == [["E6", "warning"], ["E6", "info"]]
    assert kaar["c_specimens"].set_index("specimen").k1["E6"] == 0.61
    assert (findings.code == "counted_once").sum() == 34
    assert set(zip(kaar["polynomials"].concrete, kaar["polynomials"].n, strict=True)) == {
        ("normal", 19),
        ("lightweight", 15),
    }
    assert len(kaar["polynomials"]) == 3 * 2 * 6


def test_polynomials_agree_with_numpy(kaar):
    tests = kaar["c_specimens"].query("concrete == 'normal'")
    (row,) = (
        kaar["polynomials"]
        .query("dataset == 'study' and concrete == 'normal' and factor == 'k2'")
        .itertuples()
    )
    assert (row.c4, row.c3, row.c2, row.c1, row.c0) == approx(
        [0, 0, 0, *np.polyfit(tests.fc_mpa, tests.k2, 1)]
    )
    assert kaar["polynomial_values"].query("concrete == 'normal'").fc_mpa.between(44.8, 102.4).all()


def test_the_scores_on_kaars_tests(kaar):
    scores = (
        kaar["code_scores"]
        .query("dataset == 'published'")
        .set_index(["code", "factor", "concrete"])
        .sort_index()
    )

    def both(code, factor, column="n_unconservative"):
        return scores.loc[(code, factor)][column][["normal", "lightweight"]].tolist()

    assert (
        both("aci318_19_psi", "k1k3"),
        both("aci318_19_psi", "k2"),
        both("csa_a23_3_19", "k1k3"),
    ) == ([0, 3], [19, 14], [1, 7])
    assert both("aci318_19_psi", "k1k3", "mean_ratio") == approx([1.158, 1.045], abs=5e-4)
    assert (both("mine", "k1k3"), both("mine", "eps_u")) == ([19, 15], [0, 0])
    assert max(both("proposal", "k1k3")) <= 1
    assert (
        kaar["code_band_scores"]
        .query("dataset == 'study' and code == 'mine' and factor == 'k2'")
        .n.sum()
        == 34
    )


def test_design_rules_stay_below_the_bound_and_within_the_tests(kaar):
    rules = kaar["design_rules"]
    assert (rules.alpha * rules.beta <= rules.k1k3_lower).all()
    by_rule = [rules.dataset, rules.concrete]
    # The greatest alpha that never rises, and keeps within the bound.
    greatest = (rules.k1k3_lower / rules.beta).groupby(by_rule).cummin()
    assert ((greatest - rules.alpha) * rules.beta).between(0, 0.02).all()
    assert not (rules[["alpha", "beta"]].groupby(by_rule).diff() > 0).any(axis=None)
    assert rules.k1k3_lower.between(rules.k1k3_lower_low, rules.k1k3_lower_high).all()
    assert rules.query("concrete == 'normal'").fc_mpa.unique().tolist() == list(range(45, 101, 5))


def test_the_users_variation_and_shapes(kaar):
    blocks = kaar["strain_ratio_blocks"].set_index(["variation", "shape"]).sort_index()
    assert blocks.loc[("user", "trapezoid")].alpha.tolist() == approx(
        blocks.loc[("linear", "rectangle")].alpha.tolist()
    )
    assert set(blocks.loc["user"].index) == {"rectangle", "triangle", "trapezoid", "tee", "circle"}


def test_a_beam_by_hand(kaar):
    a_mm = 1000 * 400 / (0.85 * 28 * 200)
    row = kaar["beam_scores"].set_index("code").loc["aci318_19"]
    assert (row.ratio, row.axis_over_d) == approx(
        (160e6 / (400e3 * (400 - a_mm / 2)), a_mm / 0.85 / 400)
    )


def test_a_series_that_disagrees_is_named_and_weighed(tmp_path):
    rows = "".join(
        f"x{fc},c-specimen,{fc},{0.6 - fc / 1000},0.4,0.003\n" for fc in range(50, 100, 6)
    )
    tables = tables_of(
        tmp_path, {"data/low/specimens.csv": f"specimen,kind,fc_mpa,k1k3,k2,eps_u\n{rows}"}
    )
    assert "k1k3" in tables["findings"].query("code == 'datasets_disagree'").message.iloc[0]
    assert tables["series_influence"].set_index("left_out").k1k3_lower_change["low"] > 0.05
    scores = tables["code_scores"].query(
        "dataset == 'study' and code == 'csa_a23_3_19' and factor == 'k1k3'"
    )
    assert (scores.n.item(), scores.n_out_of_range.item()) == (6, 3)


def test_slabs_from_records_to_designs(tmp_path):
    write_slabs(tmp_path / "data/simulated-slabs")
    designs = (
        "design,span_mm,depth_mm,imposed_kpa,tested_series,point_loads\nok,2500,140,3\nthin,2500,"
        "55,3\nbare,2500,140,\nlost,2500,140,3,nowhere\noff,2500,140,3,,5 kN @ 3 m\n"
        "heavy,2500,140,40\n"
    )
    other = (
        "specimen,kind,file,width_mm,dp_mm,ap_mm2,shear_span_mm,failure_load_kn,slip_load_kn,"
        "failure_mode\nb,slab,b.csv,900,110,1080,450\nr,slab,,900,110,1080,450,100,80\nm,slab,,"
        "900,110,1080,900,70,60,Bending\n"
    )
    tables = tables_of(
        tmp_path,
        {
            "data/simulated-slabs/designs.csv": designs,
            "data/other/specimens.csv": other,
            "data/other/b.csv": as_csv(slab_columns(90, 90, 0)),
        },
    )
    lines = tables["slab_series"].set_index(["series", "method"])
    assert lines.m_mpa["simulated-slabs", "regression"] == approx(SLAB_M_MPA, rel=0.05)
    assert lines.k_mpa["simulated-slabs", "regression"] == approx(SLAB_K_MPA, abs=0.015)
    assert lines.m_mpa["other"].isna().all() and lines.n["other", "regression"] == 2
    slabs = tables["slabs"].set_index("specimen")
    assert slabs.ductile[["b", "r"]].tolist() == [False, True]
    assert slabs.shear_kn[["b", "r"]].tolist() == approx([36, 50], rel=0.01)
    long = slabs.loc["long-1"]
    force_n = long.tau_u_mpa * 900 * 1000
    lever_mm = 140 - force_n / (2 * 0.85 * 35 * 900) - 33 + 3 * force_n / 378e3
    assert force_n * lever_mm + 1.25 * 6.3e6 * (1 - force_n / 378e3) == approx(
        long.failure_load_kn * 500 * 900, rel=1e-4
    )
    tau = slabs.tau_u_mpa.dropna()
    assert lines.tau_u_rk_mpa["simulated-slabs", "regression"] == approx(
        tau.mean() - 2.18 * tau.std(), rel=0.002
    )
    errors = tables["findings"].query("severity == 'error'").set_index("specimen").message
    assert [
        column in errors[name]
        for name, column in {
            "thin": "deck_depth_mm",
            "bare": "imposed_kpa",
            "lost": "tested_series",
            "off": "point_loads",
        }.items()
    ] == [True] * 4
    assert set(tables["slab_checks"].design) == {"ok", "heavy"}
    assert len(about(tables["findings"], "heavy", "slab_design_fails")) == 2


def test_short_companions_are_not_used_silently(tmp_path):
    sheet = "specimen,kind,mix,diameter_mm,height_mm,fc_mpa,k1k3\n"
    sheet += (
        "a,cylinder,A,100,100,40\nb,cylinder,B,100,200,40\nf,c-specimen,A,,,,0.7\ng,c-specimen,B,"
        ",,,0.7\n"
    )
    statuses = tables_of(tmp_path, {"data/s/specimens.csv": sheet})["specimens"].status
    assert statuses.tolist() == ["ok", "ok", "warning", "ok"]
