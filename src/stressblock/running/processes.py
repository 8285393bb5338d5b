"""Ending a process with all that it has started, on any system."""

import contextlib
import os
import signal
import sys

import psutil


def is_alive(process: psutil.Process) -> bool:
    try:
        return bool(process.is_running() and process.status() != psutil.STATUS_ZOMBIE)
    except psutil.NoSuchProcess:
        return False


def end_tree(pid: int) -> None:
    """`pid` leads its own process group, where the system has them. It may be this process."""
    tree = []
    with contextlib.suppress(psutil.Error):
        tree = [*psutil.Process(pid).children(recursive=True), psutil.Process(pid)]
    for process in tree:
        # The group also holds the jobs whose own parent has already gone.
        if process.pid == pid:
            _end_group(pid)
        with contextlib.suppress(psutil.Error):
            process.kill()
    _end_group(pid)


def _end_group(pid: int) -> None:
    if sys.platform != "win32":
        with contextlib.suppress(ProcessLookupError, PermissionError):
            os.killpg(pid, signal.SIGKILL)
