"""The exports in the programs that they are for, against calculations by hand."""

import math

import numpy as np
import pytest
from pytest import approx
from scipy.optimize import brentq
from support import cylinder_series, tables_of

import stressblock

SIDE_MM, HEIGHT_MM, STEEL_MM2, LEVER_MM = 400.0, 3000.0, 1000.0, 150.0
MODULUS_MPA = 30_000


def popovics(strain):
    return 40 * 3 * (strain / 0.002) / (2 + (strain / 0.002) ** 3)


def fit_to(last):
    strain = np.linspace(0, last, 400)
    return stressblock.fit_law("popovics", strain, popovics(strain))


@pytest.fixture
def ops():
    module = pytest.importorskip("openseespy.opensees")
    module.wipe()
    module.model("basic", "-ndm", 2, "-ndf", 3)
    return module


def source(ops, tcl):
    """Returns the last tag."""
    for line in tcl.splitlines():
        if not line.startswith("#"):
            _, kind, tag, *words = line.split()
            inner = [int(words.pop(0))] if kind == "MinMax" else []
            rest = [word if word[-1].isalpha() else float(word) for word in words]
            ops.uniaxialMaterial(kind, int(tag), *inner, *rest)
    return int(tag)


@pytest.mark.parametrize("material", ["ElasticMultiLinear", "Concrete04"])
def test_a_column_in_opensees(ops, material):
    tag = source(ops, stressblock.to_opensees(fit_to(0.004), 5, material=material))
    ops.uniaxialMaterial("Steel01", 2, 500.0, 200e3, 0.0)
    ops.section("Fiber", 1)
    ops.patch("rect", tag, 40, 1, *np.array([-1, -1, 1, 1]) * SIDE_MM / 2)
    for side in (-1, 1):
        ops.fiber(side * LEVER_MM, 0.0, STEEL_MM2, 2)
    ops.node(1, 0.0, 0.0)
    ops.node(2, 0.0, HEIGHT_MM)
    ops.fix(1, 1, 1, 1)
    ops.mass(2, mass_t := 50.0, 1e-3, 1e-3)
    ops.geomTransf("Linear", 1)
    ops.beamIntegration("Lobatto", 1, 1, 5)
    ops.element("forceBeamColumn", 1, 1, 2, 1, 1)

    stiffness = MODULUS_MPA * SIDE_MM**4 / 12 + 200e3 * 2 * STEEL_MM2 * LEVER_MM**2
    period_s = 2 * math.pi * math.sqrt(mass_t * HEIGHT_MM**3 / (3 * stiffness))
    assert 2 * math.pi / math.sqrt(ops.eigen("-fullGenLapack", 1)[0]) == approx(period_s, rel=0.01)

    load_n = 10 * SIDE_MM**2
    ops.timeSeries("Linear", 1)
    ops.pattern("Plain", 1, 1)
    ops.load(2, 0.0, -load_n, 0.0)
    ops.test("NormDispIncr", 1e-9, 20)
    ops.algorithm("Newton")
    ops.integrator("LoadControl", 0.1)
    ops.analysis("Static")
    assert ops.analyze(10) == 0
    strain = brentq(lambda e: popovics(e) * SIDE_MM**2 + 400e3 * STEEL_MM2 * e - load_n, 0, 0.002)
    assert -ops.nodeDisp(2, 2) == approx(strain * HEIGHT_MM, rel=0.005)


def stresses(ops, tag, strains):
    ops.testUniaxialMaterial(tag)
    return [(ops.setStrain(-strain), -ops.getStress())[1] for strain in strains]


def test_concrete04_follows_the_curve_and_unloads_below_it(ops):
    tag = source(ops, stressblock.to_opensees(fit_to(0.004), material="Concrete04"))
    *rising, unloaded = stresses(ops, tag, [0.001, 0.002, 0.003, 0.002])
    assert rising == approx(popovics(np.array([0.001, 0.002, 0.003])), abs=0.05)
    assert 0 < unloaded < 20
    other = stressblock.fit_law("sargin", strain := np.linspace(0, 0.003, 99), popovics(strain))
    with pytest.raises(ValueError, match="popovics"):
        stressblock.to_opensees(other, material="Concrete04")


def test_all_of_a_studys_materials_load_together(ops, tmp_path):
    files = cylinder_series("a", [40]) | cylinder_series("b", [60])
    tables_of(tmp_path, files | {"config/config.yaml": "laws: {fit: sargin}"})
    paths = sorted(
        tmp_path.glob(".stressblock/*/*/public/exports/*/*.tcl"), key=lambda p: p.parts[-2:]
    )
    tags = [source(ops, path.read_text()) for path in paths]
    peaks = [max(stresses(ops, tag, np.linspace(0, 0.0027, 60))) for tag in tags]
    assert peaks == approx([40, 40, 60, 60], rel=0.03)


def moment_by_hand_knm(eps_u):
    """Of the column's section in pure bending, with its one layer of steel in tension."""
    strain = (np.arange(2000) + 0.5) / 2000 * eps_u
    mean, centre = popovics(strain).mean(), 1 - np.average(strain, weights=popovics(strain)) / eps_u
    force_n = 4 * STEEL_MM2 * 500
    return force_n * (SIDE_MM / 2 + LEVER_MM - centre * force_n / mean / SIDE_MM) / 1e6


def by_concreteproperties(fit, **more):
    from concreteproperties import Concrete, ConcreteSection, SteelBar, SteelElasticPlastic, add_bar
    from sectionproperties.pre.library import rectangular_section

    profiles = [
        stressblock.to_concreteproperties(fit, ultimate, **more) for ultimate in (False, True)
    ]
    concrete = Concrete("c", 0, profiles[0], "grey", profiles[1], 0)
    steel = SteelBar("s", 0, SteelElasticPlastic(500, 200e3, 0.5), "black")
    shape = rectangular_section(SIDE_MM, SIDE_MM, concrete)
    shape = add_bar(shape, 4 * STEEL_MM2, steel, SIDE_MM / 2, SIDE_MM / 2 - LEVER_MM)
    return ConcreteSection(shape).ultimate_bending_capacity().m_x / 1e6


def by_structuralcodes(fit, **more):
    from structuralcodes.geometry import RectangularGeometry, add_reinforcement
    from structuralcodes.materials.basic import ElasticPlasticMaterial, GenericMaterial
    from structuralcodes.sections import GenericSection

    concrete = GenericMaterial(2400, stressblock.to_structuralcodes(fit, **more))
    steel = ElasticPlasticMaterial(E=200e3, fy=500, density=7850, eps_su=0.5)
    shape = RectangularGeometry(SIDE_MM, SIDE_MM, concrete, concrete=True)
    shape = add_reinforcement(shape, (0, -LEVER_MM), math.sqrt(16 * STEEL_MM2 / math.pi), steel)
    return abs(GenericSection(shape).section_calculator.calculate_bending_strength().m_y) / 1e6


@pytest.mark.filterwarnings("ignore")
@pytest.mark.parametrize("capacity_knm", [by_concreteproperties, by_structuralcodes])
def test_a_sections_capacity_does_not_depend_on_how_long_the_logger_ran(capacity_knm):
    softened = brentq(lambda strain: popovics(strain) - 0.85 * 40, 0.002, 0.005)
    for last in (0.0035, 0.009):
        assert capacity_knm(fit_to(last)) == approx(moment_by_hand_knm(softened), rel=0.003)
    assert capacity_knm(fit_to(0.009), eps_u=0.006) == approx(moment_by_hand_knm(0.006), rel=0.003)
    with pytest.raises(ValueError, match="last measured"):
        capacity_knm(fit_to(0.0025), eps_u=0.0035)
