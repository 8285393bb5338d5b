"""Timing a command, and describing the machine."""

import contextlib
import os
import platform
import subprocess
import threading
import time
from dataclasses import dataclass
from pathlib import Path

import psutil

# Often enough to see a job's memory, and too seldom to slow it.
_LOOK_EVERY_S = 0.5


@dataclass(frozen=True)
class Cost:
    """`cpu_s` is the whole machine's meanwhile; `peak_mb` is the largest single process."""

    wall_s: float
    cpu_s: float
    peak_mb: float


def measure(*command: object, cwd: Path | None = None, repeats: int = 1) -> Cost:
    """The quickest of `repeats` runs."""
    return min((_once(command, cwd) for _ in range(repeats)), key=lambda cost: cost.wall_s)


def _once(command: tuple[object, ...], cwd: Path | None) -> Cost:
    sizes, over = [0], threading.Event()

    def watch() -> None:
        """The system's own count leaves out the workers, since nothing waits for them."""
        while not over.wait(_LOOK_EVERY_S):
            with contextlib.suppress(psutil.Error):
                tree = psutil.Process(process.pid).children(recursive=True)
                sizes.extend(child.memory_info().rss for child in tree)

    start, busy = time.perf_counter(), _busy_s()
    process = subprocess.Popen(
        list(map(str, command)), cwd=cwd, stdout=subprocess.DEVNULL, stderr=subprocess.DEVNULL
    )
    threading.Thread(target=watch, daemon=True).start()
    _, status, usage = os.wait4(process.pid, 0)
    over.set()
    process.returncode = os.waitstatus_to_exitcode(status)
    if process.returncode:
        raise SystemExit(f"{command} failed")
    peak_mb = max(usage.ru_maxrss / 2**10, max(sizes) / 2**20)
    return Cost(time.perf_counter() - start, _busy_s() - busy, peak_mb)


def _busy_s() -> float:
    times = psutil.cpu_times()
    return times.user + times.system


def machine() -> str:
    lines = Path("/proc/cpuinfo").read_text().splitlines()
    model = next(
        (line.split(": ")[1] for line in lines if "model name" in line), platform.machine()
    )
    return (
        f"{model}, {os.cpu_count()} cores, {platform.system()}, Python {platform.python_version()}"
    )
