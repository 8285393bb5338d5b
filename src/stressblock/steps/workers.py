"""Processes that import the libraries once, and then carry out job after job.

Imports cost more than a day's specimens do. So `stressblock run` starts workers while Snakemake is
still starting, and a rule's command only hands its job over. Where there are none, as under plain
`snakemake` or on a cluster, that command does the job itself, with the same result.
"""

import contextlib
import gc
import importlib
import json
import multiprocessing
import os
import secrets
import sys
import threading
import traceback
from multiprocessing.connection import Client, Listener
from pathlib import Path
from typing import Any

_ADDRESS, _KEY = "STRESSBLOCK_WORKERS", "STRESSBLOCK_WORKERS_KEY"
_IMPORTS = "stressblock.steps.warm_up"
# What the first two workers add, side by side: one is meant to reduce, and the other to draw.
_TO_REDUCE = ("lmfit",)
_TO_DRAW = ("stressblock.report.figures.render", "stressblock.steps.draw_series")
# Rows and arrays form no cycles, so Python's 700 has the collector search in vain.
_OBJECTS_BETWEEN_COLLECTIONS = 100_000
# Bytes. Otherwise glibc hands each large array's memory back to the system, and fetches it again.
_KEEP_MEMORY = {"MALLOC_MMAP_THRESHOLD_": str(2**24), "MALLOC_TRIM_THRESHOLD_": str(2**27)}
# A worker that has grown past this is replaced: Typst keeps all that it has ever typeset.
_MOST_BYTES = 500 * 2**20
# As Snakemake sets them for a job. More threads could also change a result's last digits.
_ONE_THREAD = ("OMP", "GOTO", "OPENBLAS", "MKL", "NUMEXPR")


def run_logged(output: str, log: str) -> int:
    """Returns the job's exit status."""
    with (
        Path(log).open("w", encoding="utf-8", errors="backslashreplace", buffering=1) as file,
        contextlib.redirect_stdout(file),
        contextlib.redirect_stderr(file),
    ):
        try:
            from stressblock.steps.job import run_job

            run_job(output)
        except Exception:
            traceback.print_exc()
            return 1
    return 0


def hand_over(output: str, log: str) -> int | None:
    """The job's exit status, or None if no worker took it."""
    try:
        line = Client(os.environ[_ADDRESS], authkey=os.environ[_KEY].encode())
    except (KeyError, OSError):
        return None
    with line:
        line.send_bytes(json.dumps([str(Path.cwd()), output, log]).encode())
        return int(line.recv_bytes())


def _work(line: Any, modules: tuple[str, ...], most_bytes: int) -> None:
    for module in (_IMPORTS, *modules):
        importlib.import_module(module)
    gc.freeze()
    gc.set_threshold(_OBJECTS_BETWEEN_COLLECTIONS)
    import psutil

    stays = True
    with contextlib.suppress(EOFError, KeyboardInterrupt):
        while stays:
            folder, output, log = json.loads(line.recv_bytes())
            os.chdir(folder)
            status = run_logged(output, log)
            stays = psutil.Process().memory_info().rss < most_bytes
            line.send_bytes(b"%d %d" % (status, stays))
            gc.collect()


class Workers:
    """As many as there are jobs at once. They serve the processes that this one starts."""

    def __init__(self) -> None:
        os.environ.update({f"{name}_NUM_THREADS": "1" for name in _ONE_THREAD})
        os.environ.update(_KEEP_MEMORY, VECLIB_MAXIMUM_THREADS="1")
        # Elsewhere a copy of a process is unsafe or impossible, and each worker imports for itself.
        self._start_by: Any = multiprocessing.get_context(
            "forkserver" if sys.platform == "linux" else "spawn"
        )
        self._start_by.set_forkserver_preload([_IMPORTS])
        self._idle: list[tuple[Any, tuple[str, ...]]] = []
        self._starting = threading.Lock()
        key = secrets.token_hex()
        # A socket in a private folder, or a named pipe: never the network.
        self._listener = Listener(backlog=os.cpu_count() or 1, authkey=key.encode())
        os.environ.update({_ADDRESS: str(self._listener.address), _KEY: key})
        for task in (self._prepare, self._serve):
            threading.Thread(target=task, daemon=True).start()

    def _start(self, modules: tuple[str, ...]) -> tuple[Any, tuple[str, ...]]:
        ours, theirs = self._start_by.Pipe()
        with theirs:
            self._start_by.Process(
                target=_work, args=[theirs, modules, _MOST_BYTES], daemon=True
            ).start()
        return ours, modules

    def _prepare(self) -> None:
        with self._starting, contextlib.suppress(EOFError, OSError):
            for modules in (_TO_REDUCE, _TO_DRAW)[: os.cpu_count()]:
                self._idle.append(self._start(modules))

    def _take(self, output: str) -> tuple[Any, tuple[str, ...]]:
        """An idle worker, if possible one that has the job's libraries."""
        wanted = _TO_REDUCE if Path(output).parent.name.startswith("reduce") else _TO_DRAW
        with self._starting:
            self._idle.sort(key=lambda worker: worker[1] == wanted)
            return self._idle.pop() if self._idle else self._start(wanted)

    def _serve(self) -> None:
        while True:
            with contextlib.suppress(multiprocessing.AuthenticationError, EOFError):
                job = self._listener.accept()
                threading.Thread(target=self._pass_on, args=[job], daemon=True).start()

    def _pass_on(self, job: Any) -> None:
        with job, contextlib.suppress(EOFError, OSError):
            request = job.recv_bytes()
            try:
                line, _ = worker = self._take(json.loads(request)[1])
                line.send_bytes(request)
                status, stays = line.recv_bytes().split()
                if int(stays):
                    with self._starting:
                        self._idle.append(worker)
            except (EOFError, OSError):
                status = b"1"
            job.send_bytes(status)
