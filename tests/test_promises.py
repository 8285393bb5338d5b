"""What programs and stored studies rely on. public_surface.txt may only grow."""

import dataclasses
import inspect
import shutil

import pytest
import typer.main
from pydantic import BaseModel
from pytest import approx
from support import ROOT, tables_of

import stressblock
from stressblock.cli import app
from stressblock.study.columns import DESIGN_COLUMNS, SPECIMEN_COLUMNS
from stressblock.study.series import SeriesSettings
from stressblock.study.settings import Settings
from stressblock.tables.arrow import arrow_schema
from stressblock.tables.names import TABLES


def keys(model, prefix=""):
    for name, field in model.model_fields.items():
        nested = isinstance(field.default, BaseModel)
        yield from keys(type(field.default), f"{prefix}{name}.") if nested else [prefix + name]


def public_surface():
    surface = {"config.yaml": list(keys(Settings)), "series.yaml": list(keys(SeriesSettings))}
    surface |= {
        "specimens.csv": [c.name for c in SPECIMEN_COLUMNS],
        "designs.csv": [c.name for c in DESIGN_COLUMNS],
    }
    surface |= {f"table {name}": arrow_schema(name).names for name in TABLES}
    for name, subcommand in typer.main.get_command(app).commands.items():
        surface[f"command {name}"] = [
            flag for p in subcommand.params for flag in p.opts if flag.startswith("-")
        ]
    for name in stressblock.__all__:
        thing = getattr(stressblock, name)
        if dataclasses.is_dataclass(thing):
            surface[name] = sorted(
                {f.name for f in dataclasses.fields(thing)}
                | {m for m in vars(thing) if m[0] != "_"}
            )
        elif inspect.isfunction(thing):
            surface[name] = list(inspect.signature(thing).parameters)
        else:
            surface[name] = [] if inspect.isclass(thing) else list(thing)
    return surface


def test_the_public_surface_is_the_listed_one():
    lines = (ROOT / "tests/public_surface.txt").read_text().splitlines()
    assert {line.split(":")[0]: line.split(":")[1].split() for line in lines} == public_surface()


@pytest.mark.parametrize(("folder", "tables"), [("format-1", 33), ("format-1-decisions", 42)])
def test_a_stored_study_opens_and_gives_its_numbers_again(tmp_path, folder, tables):
    stored = ROOT / "tests/stored" / folder
    old = stressblock.load_results(stored)
    new = tables_of(shutil.copytree(stored, tmp_path / "study"), {})
    assert len(old) == tables and all(set(old[name]) <= set(new[name]) for name in old)
    for name, column in {
        "cylinders": "modulus_mpa",
        "c_specimens": "k1k3",
        "slab_series": "m_mpa",
    }.items():
        assert len(old[name]) and new[name][column].tolist() == approx(
            old[name][column].tolist(), rel=1e-3, nan_ok=True
        )
    if "decisions" in old:
        assert len(old["decisions"]) and new["decisions"][[*old["decisions"]]].equals(
            old["decisions"]
        )
        assert new["specimens"].status.equals(old["specimens"].status)
        assert new["columns"].axial_ratio.tolist() == approx(old["columns"].axial_ratio.tolist())
