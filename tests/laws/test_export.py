import numpy as np
import pytest
from pytest import approx

import stressblock

STRAIN = np.linspace(0, 0.0035, 300)
PROBES = np.array([0.0003, 0.0011, 0.002, 0.0027, 0.0034])


def popovics(strain):
    return 40 * 3 * (strain / 0.002) / (2 + (strain / 0.002) ** 3)


@pytest.fixture(scope="module")
def fit():
    return stressblock.fit_law("popovics", STRAIN, popovics(STRAIN))


def test_structuralcodes(fit):
    law = stressblock.to_structuralcodes(fit, eps_u=0.00345)
    assert -law.get_stress(-PROBES) == approx(popovics(PROBES), abs=0.02)
    assert law.get_stress(0.001) == 0


@pytest.mark.parametrize("ultimate", [False, True])
def test_concreteproperties(fit, ultimate):
    profile = stressblock.to_concreteproperties(fit, ultimate, eps_u=0.00345)
    assert [float(profile.get_stress(e)) for e in PROBES] == approx(popovics(PROBES), abs=0.02)
    assert profile.get_ultimate_compressive_strain() == approx(0.00345, rel=0.005)


def test_abaqus_table_adds_up_to_the_total_strain(fit):
    lines = [line for line in stressblock.to_abaqus(fit).splitlines() if not line.startswith("*")]
    (modulus, _), *rows = [tuple(map(float, line.split(","))) for line in lines]
    stress, inelastic = np.transpose(rows)
    assert inelastic[0] == 0 and (np.diff(inelastic) > 0).all()
    assert stress == approx(popovics(inelastic + stress / modulus), abs=0.02)


def test_opensees_text_has_the_curve_and_only_comments_of_a_title(fit):
    *comments, table, _ = stressblock.to_opensees(fit, title="mix\nexec rm [x] {\\").splitlines()
    strain, stress = (
        np.array(part.split(), float) for part in table.split("-strain")[1].split("-stress")
    )
    assert -np.interp(-PROBES, strain, stress) == approx(popovics(PROBES), abs=0.02)
    assert strain.size <= 64
    assert all(line.startswith("#") and not set(line) & set("{[\\") for line in comments)


def test_abaqus_gets_a_named_material(fit):
    keywords = [
        line
        for line in stressblock.to_abaqus(fit, name="7 d/A.1").splitlines()
        if line[:2] != "**" and line[0] == "*"
    ]
    assert keywords == ["*MATERIAL, NAME=M_7_d_A_1", "*ELASTIC", "*CONCRETE COMPRESSION HARDENING"]
