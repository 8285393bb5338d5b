"""Snakemake as the child of `stressblock run`, which ends with its parent however that ends."""

import signal
import sys
import threading
import time

import psutil

from stressblock.running.processes import end_tree, is_alive

_WATCH_S = 0.1


def _end_with(parent: psutil.Process) -> None:
    # Not by reading a pipe: on Windows, a thread that waits on one hangs the import of numpy.
    while is_alive(parent):
        time.sleep(_WATCH_S)
    end_tree(psutil.Process().pid)


if __name__ == "__main__":
    threading.Thread(target=_end_with, args=[psutil.Process(int(sys.argv[1]))], daemon=True).start()
    # A shell's background job starts with Ctrl-C ignored, and Snakemake cancels its jobs on it.
    signal.signal(signal.SIGINT, signal.default_int_handler)
    from snakemake.cli import main

    main(sys.argv[2:])
