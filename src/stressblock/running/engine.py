"""Snakemake as the child of `stressblock run`, which ends with its parent however that ends."""

import os
import signal
import sys
import threading


def _end_with_parent() -> None:
    # The parent holds the other end of this pipe, and never writes to it.
    os.read(0, 1)
    if sys.platform == "win32":
        os._exit(1)
    os.killpg(0, signal.SIGKILL)


if __name__ == "__main__":
    threading.Thread(target=_end_with_parent, daemon=True).start()
    # A shell's background job starts with Ctrl-C ignored, and Snakemake cancels its jobs on it.
    signal.signal(signal.SIGINT, signal.default_int_handler)
    from snakemake.cli import main

    main(sys.argv[1:])
