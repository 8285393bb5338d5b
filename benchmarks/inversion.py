"""Both C-specimen methods on simulated tests: `python -m benchmarks.inversion`."""

import itertools
import time

import numpy as np
import pandas as pd

from benchmarks.measure import machine
from stressblock import LAWS
from stressblock.laws.fitting import fit
from stressblock.laws.law import Concrete
from stressblock.laws.points import even_points
from stressblock.records.reading import parse_records
from stressblock.simulation.concrete import typical_concrete
from stressblock.simulation.logger import C_SPECIMEN_MM, as_csv, c_specimen_columns
from stressblock.specimens import c_specimen, uncertainty
from stressblock.specimens.factors import Strength, combined_errors, factor_budget, factors
from stressblock.specimens.options import CSpecimenOptions
from stressblock.specimens.section import Geometry
from stressblock.timeline.channels import select_channels
from stressblock.timeline.options import Reading

SHAPES = ("rounded", "bell", "steep", "brittle", "kink")
READINGS = (30, 100, 300, 3000, 30000)
WANDERS = (0, 15, 40)
REPEATS = 5


def one_test(seed: int, shape: str, readings: int, wander: int) -> dict[str, object]:
    concrete = typical_concrete(np.random.default_rng([seed, 1]).uniform(20, 130), shape)
    (record,) = parse_records(
        as_csv(c_specimen_columns(concrete, seed, readings=readings, wander=wander * 1e-6)).encode()
    )
    strength, truth = Strength(concrete.peak_mpa), concrete.constants(concrete.peak_mpa)

    def reduce(a1_error_mm: float) -> tuple[c_specimen.Flexure, set[str]]:
        sizes = C_SPECIMEN_MM | {"a1_mm": C_SPECIMEN_MM["a1_mm"] + a1_error_mm}
        result = c_specimen.reduce_flexure(
            record, Geometry(**sizes), None, Reading(), CSpecimenOptions()
        )
        return result, {note.code for note in result.findings if note.severity != "info"}

    result, alarms = reduce(0)
    row = {"shape": shape, "readings": readings, "wander": wander, "alarm": bool(alarms)}
    for method, constants in (("inversion", result.headline), ("finite_difference", result.paper)):
        curve, values = result.curves[method], factors(constants, strength)
        errors = (curve.stress_mpa - concrete.stress_mpa(curve.strain)) / concrete.peak_mpa
        row[f"{method} curve"] = 100 * np.sqrt(np.mean(errors**2))
        row |= {
            f"{method} {name}": abs(values[name] - truth[name]) for name in ("k1k3", "k2", "k3")
        }
    values = factors(result.headline, strength) | {"eps_u": result.eps_u}
    widths = combined_errors(factor_budget(result.budget, result.headline, strength), strength)
    row |= {
        f"holds {name}": abs(values[name] - truth[name]) <= widths[f"{name}_ci95"] for name in truth
    }
    curve = result.curves["inversion"]
    row["holds curve"] = np.mean(
        (np.abs(curve.stress_mpa - concrete.stress_mpa(curve.strain)) <= 1.96 * result.band_mpa)[1:]
    )
    error_mm = 2 if seed % 2 else -2
    wrong, alarms = reduce(error_mm)
    row |= {"noticed": "lever_arm" in alarms, "a1 miss": abs(wrong.a1_error_mm + error_mm)}

    channels = select_channels(record, Reading(), c_specimen.ROLES, {})
    test = c_specimen.clean_eccentric(channels, record.lines, Reading().cleaning)
    start = time.perf_counter()
    uncertainty.measurement_budget(
        test, c_specimen.invert(test, Geometry(**C_SPECIMEN_MM)), "greatest_load"
    )
    inverted = time.perf_counter()
    points = even_points(curve, Concrete(concrete.peak_mpa, concrete.eps_peak, result.modulus_mpa))
    for law in LAWS.values():
        fit(law, points)
    return row | {"cost": (inverted - start) / (time.perf_counter() - inverted)}


def main() -> None:
    cases = itertools.product(SHAPES, READINGS, WANDERS, range(REPEATS))
    tests = pd.DataFrame(one_test(seed, *case[:3]) for seed, case in enumerate(cases))
    print(
        f"{machine()}\n\n{len(tests)} simulated tests. Largest errors, inversion / finite "
        "differences:\n"
    )
    print(
        "| curves | readings | wander, microstrain | curve, % RMS | k1k3 | k2 | k3 |\n"
        "|---|---|---|---|---|---|---|"
    )
    tests["curves"] = np.where(tests["shape"] == "kink", "kinked", "smooth")
    tests["wandering"] = np.where(tests["wander"] > 0, "15 and 40", "0")
    for key, group in tests.groupby(["curves", "readings", "wandering"]):
        cells = [
            " / ".join(
                f"{group[f'{method} {name}'].max():.{places}f}"
                for method in ("inversion", "finite_difference")
            )
            for name, places in (("curve", 2), ("k1k3", 4), ("k2", 4), ("k3", 3))
        ]
        print("|", " | ".join(map(str, [*key, *cells])), "|")
    print(
        "\nThe 95 % intervals hold the truth in:",
        {k[6:]: f"{v:.1%}" for k, v in tests.filter(like="holds").mean().items()},
    )
    print(f"Sound tests with a warning: {tests['alarm'].sum()}")
    print(
        f"a1 wrong by 2 mm: noticed in {tests['noticed'].sum()}, estimated within "
        f"{tests['a1 miss'].max():.2f} mm"
    )
    print(
        "Time of the inversion over that of the 18 fits, by readings:",
        tests.groupby("readings")["cost"].median().round(2).to_dict(),
    )


if __name__ == "__main__":
    main()
