"""What a laboratory would write: pandas, every law on all rows, one figure a specimen."""

import sys
from pathlib import Path

import lmfit
import pandas as pd
from matplotlib.figure import Figure

from stressblock import LAWS


def residual(parameters, law, strain, stress):
    return law.stress(strain, **parameters.valuesdict()) - stress


def main(output: str, *paths: str) -> None:
    for path in paths:
        table = pd.read_csv(path, skiprows=1).iloc[20:-6]
        stress = table["Load (kN)"].to_numpy() / 7.854
        strain = table.filter(like="Axial").mean(axis=1).to_numpy() / 1e6
        strain = strain - strain[0]
        figure = Figure()
        axes = figure.subplots()
        axes.plot(strain, stress)
        for law in LAWS.values():
            parameters = lmfit.Parameters()
            parameters.add("fc_mpa", stress.max(), min=1)
            parameters.add("eps_peak", strain[stress.argmax()], min=1e-4, max=0.01)
            for p in law.parameters:
                parameters.add(p.name, p.typical, min=p.low, max=p.high)
            fitted = lmfit.minimize(residual, parameters, args=(law, strain, stress))
            axes.plot(strain, stress + fitted.residual, label=law.name)
        axes.legend(loc="lower right")
        figure.savefig(Path(output, "figure.png"))


if __name__ == "__main__":
    main(*sys.argv[1:])
