import ast

import pytest
from support import ROOT

PACKAGE = ROOT / "src/stressblock"
MECHANICS = ["laws", "blocks", "slabs", "calibration"]
LAYERS = [
    "core",
    *MECHANICS,
    "records",
    "timeline",
    "specimens",
    "study",
    "tables",
    "analysis",
    "report",
    "review",
    "steps",
    "running",
    "api",
    "cli",
]


def imports(layer):
    paths = (
        (PACKAGE / layer).rglob("*.py") if (PACKAGE / layer).is_dir() else [PACKAGE / f"{layer}.py"]
    )
    nodes = [node for path in paths for node in ast.walk(ast.parse(path.read_text()))]
    plain = {alias.name for node in nodes if isinstance(node, ast.Import) for alias in node.names}
    return plain | {
        f"{node.module}.{alias.name}"
        for node in nodes
        if isinstance(node, ast.ImportFrom)
        for alias in node.names
    }


def layers_used(layer):
    return {name.split(".")[1] for name in imports(layer) if name.startswith("stressblock.")}


def test_every_part_has_a_layer():
    assert {path.stem for path in PACKAGE.iterdir() if not path.name.startswith(("_", "py."))} == {
        *LAYERS,
        "simulation",
    }


@pytest.mark.parametrize("layer", LAYERS)
def test_nothing_imports_from_a_later_stage(layer):
    assert layers_used(layer) <= set(LAYERS[: LAYERS.index(layer) + 1])


@pytest.mark.parametrize("layer", MECHANICS)
def test_mechanics_know_no_files_plots_or_settings(layer):
    assert not {name.split(".")[0] for name in imports(layer)} & {
        "pathlib",
        "os",
        "pandas",
        "matplotlib",
        "pydantic",
        "yaml",
    }
    assert "stressblock.core.options.Options" not in imports(layer)


def test_the_simulator_shares_no_formula_with_the_reduction():
    own = {
        name
        for name in imports("simulation")
        if name.startswith("stressblock.") and ".simulation." not in name
    }
    assert own == {"stressblock.core.numerics.Array"}


def test_annotations_are_asked_of_inspect():
    """From Python 3.14 on, a class no longer holds them."""
    assert not [path for path in PACKAGE.rglob("*.py") if "__annotations__" in path.read_text()]
