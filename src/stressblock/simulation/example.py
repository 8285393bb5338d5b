"""The example's simulated series: `python -m stressblock.simulation.example data`."""

import sys
from pathlib import Path

import numpy as np

from stressblock.simulation.concrete import TrueConcrete, typical_concrete
from stressblock.simulation.logger import (
    C_SPECIMEN_MM,
    Columns,
    as_csv,
    c_specimen_columns,
    cylinder_columns,
    slab_columns,
)

SLAB_M_MPA, SLAB_K_MPA = 150.0, 0.05
_SLAB = {
    "width_mm": 900,
    "dp_mm": 110,
    "ap_mm2": 1080,
    "depth_mm": 140,
    "deck_depth_mm": 60,
    "ep_mm": 33,
    "fyp_mpa": 350,
    "mpa_knm": 6.3,
    "overhang_mm": 100,
    "fc_mpa": 35,
    "self_weight_kn": 7.5,
}
_DESIGNS = """\
design,span_mm,depth_mm,imposed_kpa,finishes_kpa,point_loads,propped,mesh_mm2_per_m
office,2500,140,3,1,,no,193
store,3000,160,5,1,5 kN @ 1.5 m,yes,503
"""
_DECK = {
    "ap_mm2_per_m": 1200,
    "e_mm": 30,
    "mpa_knm_per_m": 7,
    "ip_mm4_per_m": 750000,
    "rib_width_mm": 150,
    "rib_spacing_mm": 300,
    "fck_mpa": 30,
    "tested_series": "simulated-slabs",
}


def _write(
    folder: Path,
    sheet: list[str],
    records: dict[str, Columns],
    source: str,
    defaults: dict[str, object],
) -> None:
    folder.mkdir(parents=True, exist_ok=True)
    settings = [
        "origin: simulated",
        f"source: {source}",
        "defaults:",
        *(f"  {key}: {value}" for key, value in defaults.items()),
    ]
    texts = {f"{name}.csv": as_csv(columns) for name, columns in records.items()}
    for name, text in (
        texts
        | {"specimens.csv": "\n".join(sheet) + "\n", "series.yaml": "\n".join(settings) + "\n"}
    ).items():
        (folder / name).write_text(text, encoding="utf-8", newline="\n")


def write_flexure(folder: Path) -> None:
    rng = np.random.default_rng(1978)
    sheet, records = ["specimen,kind,file,mix,diameter_mm,height_mm"], dict[str, Columns]()
    for grade in (30, 40, 55, 70, 85, 100):
        mean = typical_concrete(grade * rng.normal(1, 0.02))

        def cast(k3: float, mean: TrueConcrete = mean) -> TrueConcrete:
            return TrueConcrete(
                mean.peak_mpa * rng.normal(k3, 0.025),
                mean.eps_peak * rng.normal(1, 0.03),
                mean.shape,
            )

        for number in (1, 2, 3):
            name = f"M{grade}-{number}"
            records[name] = cylinder_columns(cast(1.0), len(records), readings=300)
            sheet.append(f"{name},cylinder,{name}.csv,M{grade},100,200")
        for letter, readings in (("A", 600), ("B", 45)):
            name = f"M{grade}-{letter}"
            records[name] = c_specimen_columns(
                cast(0.96), len(records), readings=readings, wander=15e-6
            )
            sheet.append(f"{name},c-specimen,{name}.csv,M{grade},,")
    _write(
        folder,
        sheet,
        records,
        "Simulated cylinders and C-specimens; no real concrete was tested.",
        dict(C_SPECIMEN_MM),
    )


def write_slabs(folder: Path) -> None:
    rng = np.random.default_rng(1994)
    sheet, records = ["specimen,kind,file,group,shear_span_mm"], dict[str, Columns]()
    b, dp, ap, weight = (_SLAB[name] for name in ("width_mm", "dp_mm", "ap_mm2", "self_weight_kn"))
    for group, span in (("long", 900), ("short", 450)):
        for number in (1, 2, 3):
            name = f"{group}-{number}"
            failure_kn = (
                2
                * b
                * dp
                * (SLAB_M_MPA * ap / (b * span) + SLAB_K_MPA)
                / 1e3
                * rng.normal(1, 0.025)
            )
            records[name] = slab_columns(
                failure_kn - weight, 0.7 * failure_kn - weight, len(records)
            )
            sheet.append(f"{name},slab,{name}.csv,{group},{span}")
    _write(
        folder,
        sheet,
        records,
        "Simulated m-k tests of an invented deck; no real slab was tested.",
        {**_SLAB, **_DECK},
    )
    (folder / "designs.csv").write_text(_DESIGNS, encoding="utf-8", newline="\n")


if __name__ == "__main__":
    write_flexure(Path(sys.argv[1], "simulated-flexure"))
    write_slabs(Path(sys.argv[1], "simulated-slabs"))
