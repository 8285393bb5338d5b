"""What a logger writes for a cylinder, a C-specimen or a slab of known behaviour."""

import io

import numpy as np

from stressblock.core.numerics import Array
from stressblock.simulation.concrete import TrueConcrete

Columns = dict[str, Array]
C_SPECIMEN_MM = {"width_mm": 203.2, "depth_mm": 127.0, "a1_mm": 63.5, "a2_mm": 685.8}


def as_csv(columns: Columns, title: str = "SIMULATED record") -> str:
    text = io.StringIO()
    table = np.column_stack(list(columns.values()))
    np.savetxt(text, table, "%.7g", ",", header=f"{title}\n{','.join(columns)}", comments="")
    return text.getvalue()


def logger_noise(rng: np.random.Generator, sigma: float, size: int) -> Array:
    """White, or filtered as by an amplifier, perhaps with mains hum."""
    noise = rng.normal(0, 1, size + 3)
    if rng.random() < 0.3:
        noise = np.convolve(noise, [0.65, 0.55, 0.42, 0.3], "same")
    hum = np.sin(np.arange(size) * rng.uniform(0.3, 3)) * (rng.random() < 0.2)
    return np.asarray(sigma * (noise[:size] + hum), float)


def _logged(
    rng: np.random.Generator, true: Array, idle: int, wreck: Array, noise: float, offset: float
) -> Array:
    values = np.r_[np.zeros(idle), true, wreck]
    return np.asarray(
        values + offset * rng.uniform(-1, 1) + rng.normal(0, noise, values.size), float
    )


def cylinder_columns(
    concrete: TrueConcrete,
    seed: int,
    *,
    readings: int = 600,
    load_noise: float = 1e-3,
    gauge_noise: float = 2e-6,
    until: float = 1.0,
    idle: int = 20,
    wreckage: int = 6,
) -> Columns:
    """A 100 by 200 mm cylinder under strain control, to `until` times its crushing strain."""
    rng = np.random.default_rng(seed)
    strain = np.linspace(0, until * concrete.eps_u, readings)
    load = concrete.stress_mpa(strain) * np.pi * 50**2 / 1e3
    peak = concrete.peak_mpa * np.pi * 50**2 / 1e3
    debris = rng.uniform(0, 0.1, wreckage)
    platen = strain * 200 + load * 8e-4
    step_s = np.interp(0.8, load[: np.argmax(load) + 1] / peak, np.arange(np.argmax(load) + 1))
    columns = {
        "Time (s)": np.arange(idle + readings + wreckage) * 0.8 * concrete.peak_mpa / 0.45 / step_s,
        "Load (kN)": _logged(
            rng, load, idle, debris * peak, load_noise * peak, 2 * load_noise * peak * bool(idle)
        ),
        "Platen (mm)": _logged(
            rng, platen, idle, platen[-1] + 10 * debris + 0.2, gauge_noise * 200, 3.0
        ),
    }
    for name, share in (
        ("Axial strain 1", 1.04),
        ("Axial strain 2", 0.96),
        ("Lateral strain", -0.2),
    ):
        flung = rng.uniform(-1, 4, wreckage) * strain[-1]
        columns[f"{name} (microstrain)"] = 1e6 * _logged(
            rng, share * strain, idle, flung, gauge_noise, 1e-4
        )
    return columns


def c_specimen_columns(
    concrete: TrueConcrete,
    seed: int,
    *,
    readings: int = 3000,
    load_noise: float = 1e-3,
    gauge_noise: float = 2e-6,
    wander: float = 0.0,
    idle: int = 10,
    wreckage: int = 5,
) -> Columns:
    """Kaar's specimen. The neutral face strays from zero by up to `wander`."""
    rng = np.random.default_rng(seed)
    b, c, a1, a2 = C_SPECIMEN_MM.values()
    progress = np.linspace(0, 1, readings + 1)[1:]
    compression = progress * concrete.eps_u
    waves = sum(np.sin(2 * np.pi * (rng.uniform(1, 6) * progress + rng.random())) for _ in range(3))
    neutral = wander * waves / np.abs(waves).max() * np.minimum(progress / 0.05, 1)
    mean, first_moment = concrete.section_stresses(compression, neutral)
    force_kn, moment_knmm = mean * b * c / 1e3, first_moment * b * c * c / 1e3
    sag = (compression - neutral) / c * 406.0**2 / 8
    p2 = (moment_knmm - force_kn * (a1 + sag)) / (a2 - a1)
    columns = {"Time (s)": np.arange(idle + readings + wreckage) * 900 / readings}
    for name, load in (("P1 (kN)", force_kn - p2), ("P2 (kN)", p2)):
        debris, sigma = rng.uniform(0, 0.1, wreckage) * load.max(), load_noise * load.max()
        columns[name] = _logged(rng, load, idle, debris, sigma, 3 * sigma * bool(idle))
    faces = {"Compression": compression, "Neutral": neutral, "Mid": (compression + neutral) / 2}
    for face, strain in faces.items():
        for side in "AB":
            flung = rng.uniform(-1, 3, wreckage) * compression[-1]
            columns[f"{face} {side} (microstrain)"] = 1e6 * _logged(
                rng, strain, idle, flung, gauge_noise, 1e-4
            )
    columns["Deflection (mm)"] = _logged(
        rng, sag, idle, rng.uniform(2, 9, wreckage), gauge_noise * 1e3, 1.0
    )
    return columns


def slab_columns(failure_kn: float, slip_kn: float, seed: int, readings: int = 400) -> Columns:
    """The load dips as the end slips, then (if ductile) climbs on to failure."""
    rng = np.random.default_rng(seed)
    sag = np.linspace(0, 40, readings)
    knots = sag[[0, readings // 8, readings // 7, readings * 7 // 10, readings * 3 // 4, -1]]
    late = failure_kn if failure_kn > slip_kn else 0.7 * slip_kn
    load = np.interp(sag, knots, [0, slip_kn, 0.65 * slip_kn, late, late, 0.75 * late])
    slip = np.maximum(sag - knots[1], 0) * 0.25
    none = np.empty(0)
    return {
        "Load (kN)": _logged(rng, load, 10, none, 1e-3 * failure_kn, 0.0),
        "End slip (mm)": _logged(rng, slip, 10, none, 0.002, 2.0),
        "Deflection (mm)": _logged(rng, sag, 10, none, 0.01, 5.0),
    }
