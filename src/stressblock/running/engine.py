"""Snakemake as the child of `stressblock run`, which ends with its parent however that ends."""

import contextlib
import gc
import signal
import sys
import threading
import time

import psutil

from stressblock.running.processes import end_tree, is_alive
from stressblock.steps.workers import Workers

_WATCH_S = 0.1


def _end_with(parent: psutil.Process) -> None:
    # Not by reading a pipe: on Windows, a thread that waits on one hangs the import of numpy.
    while is_alive(parent):
        time.sleep(_WATCH_S)
    end_tree(psutil.Process().pid)


def _end_workers() -> None:
    """One that is still importing would keep the run waiting."""
    for child in psutil.Process().children(recursive=True):
        with contextlib.suppress(psutil.Error):
            child.kill()


if __name__ == "__main__":
    parent, with_workers, *arguments = sys.argv[1:]
    threading.Thread(target=_end_with, args=[psutil.Process(int(parent))], daemon=True).start()
    # A shell's background job starts with Ctrl-C ignored, and Snakemake cancels its jobs on it.
    signal.signal(signal.SIGINT, signal.default_int_handler)
    if with_workers == "workers":
        # Without a place for their socket, each job imports for itself.
        with contextlib.suppress(OSError):
            Workers()
    # Imports make no garbage, and the collector would walk them again and again.
    gc.disable()
    from snakemake.cli import main

    gc.freeze()
    gc.enable()
    try:
        main(arguments)
    finally:
        _end_workers()
        gc.freeze()
