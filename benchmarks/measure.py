"""Timing a command, and describing the machine."""

import os
import platform
import subprocess
import time
from dataclasses import dataclass
from pathlib import Path


@dataclass(frozen=True)
class Cost:
    """`cpu_s` counts all its processes; `peak_mb` is the largest single one."""

    wall_s: float
    cpu_s: float
    peak_mb: float


def measure(*command: object, cwd: Path | None = None, repeats: int = 1) -> Cost:
    """The quickest of `repeats` runs."""
    costs = []
    for _ in range(repeats):
        start = time.perf_counter()
        process = subprocess.Popen(
            list(map(str, command)), cwd=cwd, stdout=subprocess.DEVNULL, stderr=subprocess.DEVNULL
        )
        _, status, usage = os.wait4(process.pid, 0)
        process.returncode = os.waitstatus_to_exitcode(status)
        if process.returncode:
            raise SystemExit(f"{command} failed")
        costs.append(
            Cost(
                time.perf_counter() - start, usage.ru_utime + usage.ru_stime, usage.ru_maxrss / 1024
            )
        )
    return min(costs, key=lambda cost: cost.wall_s)


def machine() -> str:
    lines = Path("/proc/cpuinfo").read_text().splitlines()
    model = next(
        (line.split(": ")[1] for line in lines if "model name" in line), platform.machine()
    )
    return (
        f"{model}, {os.cpu_count()} cores, {platform.system()}, Python {platform.python_version()}"
    )
