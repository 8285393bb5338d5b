import re

import numpy as np
import pytest
from concreteproperties.design_codes import AS3600, NZS3101
from pytest import approx
from structuralcodes.codes import ec2_2004

from stressblock import CODES, code_block
from stressblock.analysis.study.published import kaar_tests
from stressblock.blocks.codes import code_from_points
from stressblock.calibration.scores import score_code

KSI = 6.894757
# Each is (code, quantity, pairs of strength and value) on both sides of every breakpoint.
BREAKPOINTS = [
    ("aci318_19", "beta", [(27, 0.85), (35, 0.80), (54.99, 0.6572), (55, 0.65), (90, 0.65)]),
    (
        "aci318_19_psi",
        "beta",
        [(3.9 * KSI, 0.85), (4.2 * KSI, 0.84), (7.8 * KSI, 0.66), (8.2 * KSI, 0.65)],
    ),
    ("aci318_71", "beta", [(3.9 * KSI, 0.85), (4.2 * KSI, 0.84), (12 * KSI, 0.45)]),
    (
        "aashto_lrfd",
        "alpha",
        [(9.9 * KSI, 0.85), (10.5 * KSI, 0.84), (14.5 * KSI, 0.76), (15.5 * KSI, 0.75)],
    ),
    (
        "aashto_lrfd",
        "beta",
        [(3.9 * KSI, 0.85), (4.2 * KSI, 0.84), (7.8 * KSI, 0.66), (8.2 * KSI, 0.65)],
    ),
    ("en1992_2004", "alpha", [(49, 1), (52, 0.99), (88, 0.81), (95, 0.8)]),
    ("en1992_2004", "beta", [(49, 0.8), (54, 0.79), (86, 0.71), (95, 0.7)]),
    ("en1992_2023", "alpha", [(39, 1), (41, 0.9918), (80, 0.7937)]),
    ("csa_a23_3_19", "alpha", [(20, 0.82), (118, 0.673), (122, 0.67)]),
    ("csa_a23_3_19", "beta", [(20, 0.92), (118, 0.675), (122, 0.67)]),
    ("as3600_2018", "alpha", [(118, 0.673), (122, 0.67)]),
    ("as3600_2018", "beta", [(118, 0.675), (122, 0.67)]),
    ("nzs3101_2006", "alpha", [(54, 0.85), (56, 0.846), (79, 0.754), (81, 0.75)]),
    ("nzs3101_2006", "beta", [(29, 0.85), (31, 0.842), (54, 0.658), (56, 0.65)]),
    ("is456_2000", "k1k3", [(20, 0.652 * 0.832 * 25 / 20), (30, 0.652 * 0.832 * 37 / 30)]),
    ("ibrahim_macgregor", "alpha", [(96, 0.73), (104, 0.725)]),
    ("ibrahim_macgregor", "beta", [(96, 0.71), (104, 0.70)]),
    ("ozbakkaloglu_saatcioglu", "alpha", [(29, 0.85), (35, 0.843), (120, 0.724), (125, 0.72)]),
    ("ozbakkaloglu_saatcioglu", "beta", [(29, 0.85), (35, 0.84), (115, 0.68), (125, 0.67)]),
    ("as3600_1994", "beta", [(27, 0.85), (29, 0.843), (56, 0.654), (57, 0.65)]),
    (
        "kaar_1978",
        "beta",
        [(3.9 * KSI, 0.85), (4.2 * KSI, 0.84), (7.8 * KSI, 0.66), (8.2 * KSI, 0.65)],
    ),
]


@pytest.mark.parametrize(("code", "quantity", "pairs"), BREAKPOINTS)
def test_breakpoints(code, quantity, pairs):
    assert [getattr(code_block(code, fc), quantity) for fc, _ in pairs] == approx(
        [value for _, value in pairs], abs=1e-4
    )


def test_every_code_has_breakpoints_and_ranges_are_flagged():
    assert {code for code, _, _ in BREAKPOINTS} == set(CODES)
    assert [code_block("en1992_2004", fc).in_range for fc in (11, 12, 90, 91)] == [
        False,
        True,
        True,
        False,
    ]
    assert [code_block("is456_2000", fc).in_range for fc in (45, 46)] == [True, False]
    assert code_block("kaar_1978", 25, "lightweight").beta == 0.65


@pytest.mark.parametrize("fc", [20, 32, 50, 50.5, 65, 80, 90])
def test_agreement_with_other_libraries(fc):
    assert code_block("en1992_2004", fc).eps_u == approx(ec2_2004.eps_cu3(fc))
    for code, other in (("as3600_2018", AS3600()), ("nzs3101_2006", NZS3101())):
        theirs, ours = (
            other.create_concrete_material(fc).ultimate_stress_strain_profile,
            code_block(code, fc),
        )
        assert (ours.alpha, ours.beta, ours.eps_u) == approx(
            (theirs.alpha, theirs.gamma, theirs.ultimate_strain)
        )


def test_a_class_in_any_spelling_and_a_strength_in_psi():
    for spelling in ("Lightweight", " light-weight ", "LWC"):
        assert code_block("kaar_1978", 20, spelling).beta == 0.65
    assert not code_block("kaar_1978", 20, "lihgtweight").in_range
    assert code_block("kaar_1978", 20, "Normal weight").in_range
    assert not any(code_block(code, 4000).in_range for code in CODES)


@pytest.mark.parametrize(
    ("fc", "permille"),
    [(30, 2.0), (50, 2.0), (55, 2.2), (60, 2.3), (70, 2.4), (80, 2.5), (90, 2.6)],
)
def test_the_eurocodes_strain_in_pure_compression_is_that_of_table_3_1(fc, permille):
    assert 1e3 * CODES["en1992_2004"].at(fc).squash_strain == approx(permille, abs=0.05)


def lightweight_score(code):
    tests = [test for test in kaar_tests() if test["concrete"] == "lightweight"]
    given = [code.block(test["fc_mpa"], "lightweight").k1k3 for test in tests]
    return score_code("k1k3", np.array([test["k1k3"] for test in tests]), np.array(given))


def test_kaars_lightweight_tests_whatever_the_range():
    eurocode = CODES["en1992_2004"]
    codes = eurocode.scaled(1, 1), eurocode, CODES["aci318_19_psi"], CODES["csa_a23_3_19"]
    assert [lightweight_score(code).n_unconservative for code in codes] == [15, 7, 3, 7]
    assert lightweight_score(CODES["aci318_19_psi"]).mean_ratio == approx(1.045, abs=5e-4)


def test_the_two_national_factors_are_apart():
    eurocode = CODES["en1992_2004"]
    for code, expected in (
        (eurocode.scaled(0.9), (0.9, 0.85)),
        (eurocode.scaled(0.9, 0.8), (0.9, 0.8)),
    ):
        assert (code.block(30).alpha, code.block(30, "lightweight").alpha) == approx(expected)
        assert code.at(30, "lightweight").squash_alpha == approx(expected[1])


def test_the_eurocodes_lightweight_strain_and_range():
    assert code_block("en1992_2004", 30, "lightweight").eps_u == approx(0.0035 * 0.8909, rel=1e-4)
    assert [code_block("en1992_2004", fc, "lwc").in_range for fc in (80, 81)] == [True, False]


def test_a_class_is_in_range_only_with_a_rule_for_it():
    covered = {name for name, code in CODES.items() if code.block(30, "lightweight").in_range}
    assert covered == {"aci318_19", "aci318_19_psi", "aci318_71", "en1992_2004", "kaar_1978"}
    assert not any(code.block(30, "geopolymer").in_range for code in CODES.values())
    draft = code_from_points("mine", [(20, 0.8, 0.8, 0.003), (60, 0.7, 0.7, 0.003)])
    assert draft.title == "mine" and draft.block(30, "geopolymer").in_range


def test_what_readers_see_holds_no_identifiers():
    assert len({code.title for code in CODES.values()}) == len(CODES)
    for code in CODES.values():
        texts = [code.title, code.clause, code.checked, code.strength_basis, code.compression.note]
        texts += [code.lightweight.note] if code.lightweight else []
        assert not re.search(r"_|alpha|beta|\beps", " ".join(texts))
