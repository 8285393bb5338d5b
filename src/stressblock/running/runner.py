"""`stressblock run`: the same workflow as `snakemake`, with its chatter in a log."""

import contextlib
import json
import os
import re
import signal
import subprocess
import sys
import threading
from collections.abc import Callable, Iterable, Iterator
from dataclasses import dataclass
from itertools import chain
from pathlib import Path
from typing import Any

from stressblock.core.findings import InputError
from stressblock.running.lock import HELD, take_lock
from stressblock.running.processes import end_tree
from stressblock.running.progress import Progress, Watch
from stressblock.running.shipped import shipped_folder
from stressblock.steps.tally import UNFINISHED
from stressblock.study.folders import RESULTS, WORK, series_folders

LOG = f"{RESULTS}/logs/snakemake.log"
# With these, Snakemake only looks at the workflow, and what it prints is the answer.
_QUESTIONS = re.compile(
    r"-[a-zF]*n[a-zF]*|-[hlSDv]|--(dry-?run|lint|d3dag|dag|rulegraph|filegraph|list.*|"
    r"(detailed-)?summary|print-compilation|unlock|help|version)(=.*)?"
)


# The Snakefile puts this before the reason that it has no plan.
REFUSED = "Cannot run: "
_LOOK_EVERY_S = 0.25


class Interrupted(Exception):
    pass


class Refused(Exception):
    """The study cannot be run at all."""


@dataclass(frozen=True)
class Run:
    """`manifest` is what the last step wrote; a failed run or a mere question has none."""

    manifest: dict[str, Any] | None
    failure: str | None
    did_work: bool
    only_asked: bool = False


def run_study(
    study: Path,
    cores: int | None,
    slurm: bool,
    extra: list[str],
    on_progress: Callable[[Progress], None],
    echo: Callable[[str], None],
) -> Run:
    refuse_a_share(str(study.absolute()))
    series_folders(study)
    only_asks = any(_QUESTIONS.fullmatch(word) for word in extra)
    command = [
        sys.executable,
        "-P",
        "-m",
        "stressblock.running.engine",
        str(os.getpid()),
        "alone" if slurm or only_asks or _is_elsewhere(extra) else "workers",
        "--snakefile",
        str(shipped_folder() / "workflow/Snakefile"),
    ]
    command += ["--profile", str(shipped_folder() / "workflow/profiles/slurm")] if slurm else []
    # The study's own lock replaces Snakemake's, which a kill would leave behind. The jobs' names
    # replace its metadata, to write which it would import pandas.
    command += [
        "--cores",
        str(cores or "all"),
        "--scheduler",
        "greedy",
        "--nolock",
        "--drop-metadata",
        "--rerun-incomplete",
        "--nocolor",
        *extra,
    ]
    lock = take_lock(study)
    try:
        before = _manifests(study)
        with _watched(study, on_progress, only_asks), _child(command, study, slurm) as child:
            lines = _logged(child.stdout or (), study / LOG, echo if only_asks else None)
            failed = child.wait() != 0
        after = {} if only_asks else _manifests(study)
        did_work = bool(after.items() - before.items())
        if failed:
            return Run(None, _cause(study, lines), did_work)
        manifest = next((json.loads(path.read_bytes()) for path in after), None)
        return Run(manifest, None, did_work, only_asks)
    finally:
        lock.release()


def _is_elsewhere(extra: list[str]) -> bool:
    """Whether Snakemake is told to run its jobs on other machines."""
    return any(
        re.fullmatch(r"-e|--(executor|profile|workflow-profile)(=.*)?", word) for word in extra
    )


def _logged(output: Iterable[str], path: Path, echo: Callable[[str], None] | None) -> list[str]:
    lines, said = iter(output), []
    first = next(lines, "")
    if first.startswith(REFUSED):
        raise Refused("".join([first.removeprefix(REFUSED), *lines]).strip())
    path.parent.mkdir(parents=True, exist_ok=True)
    with path.open("w", encoding="utf-8", buffering=1) as log:
        for line in chain([first], lines):
            log.write(line)
            said.append(line.rstrip())
            if echo:
                echo(said[-1])
    return said


@contextlib.contextmanager
def _watched(
    study: Path, on_progress: Callable[[Progress], None], only_asks: bool
) -> Iterator[None]:
    watch, over = Watch(study), threading.Event()

    def follow() -> None:
        while not (only_asks or over.wait(_LOOK_EVERY_S)):
            if (progress := watch.look()) and progress.share < 1:
                on_progress(progress)

    thread = threading.Thread(target=follow, daemon=True)
    thread.start()
    try:
        yield
    finally:
        over.set()
        thread.join()
    if not only_asks and (progress := watch.look()) and progress.share == 1:
        on_progress(progress)


def _manifests(study: Path) -> dict[Path, int]:
    """With their dates, which tell whether a run did anything, however quiet it was."""
    found = Path(study, WORK).glob("publish/*/manifest.json")
    return {path: path.stat().st_mtime_ns for path in found if path.parent.suffix != UNFINISHED}


def refuse_a_share(whole_path: str) -> None:
    """Windows' shell, which starts the jobs, cannot work in a folder that has no drive letter."""
    if whole_path.startswith("\\\\") and not re.match(r"\\\\[?.]\\\w:", whole_path):
        raise InputError(
            "file_unreadable",
            "The study is on a network path, where Windows cannot start its jobs. Map the share "
            f'to a drive letter, or in a Command Prompt run `pushd "{whole_path}"` and then '
            "`stressblock run`.",
            file=whole_path,
        )


@contextlib.contextmanager
def _child(command: list[str], study: Path, on_cluster: bool) -> Iterator["subprocess.Popen[str]"]:
    """Snakemake in a process group of its own, all of which ends when this block does."""

    def interrupt(number: int, frame: object) -> None:
        raise Interrupted

    numbers = [
        getattr(signal, name) for name in ("SIGINT", "SIGTERM", "SIGHUP") if hasattr(signal, name)
    ]
    before = {
        n: signal.signal(n, interrupt)
        for n in numbers
        if n == signal.SIGINT or signal.getsignal(n) != signal.SIG_IGN
    }
    environment = os.environ | {HELD: "1", "PYTHONUNBUFFERED": "1", "PYTHONIOENCODING": "utf-8"}
    child = subprocess.Popen(
        command,
        cwd=study,
        env=environment,
        stdin=subprocess.DEVNULL,
        stdout=subprocess.PIPE,
        stderr=subprocess.STDOUT,
        encoding="utf-8",
        errors="replace",
        start_new_session=True,
    )
    try:
        yield child
    finally:
        for number in before:
            signal.signal(number, signal.SIG_IGN)
        if on_cluster and child.poll() is None and sys.platform != "win32":
            # Only Snakemake knows which cluster jobs to cancel.
            child.send_signal(signal.SIGINT)
            with contextlib.suppress(subprocess.TimeoutExpired):
                child.wait(60)
        end_tree(child.pid)
        child.communicate()
        for number, handler in before.items():
            signal.signal(number, handler)


def _cause(study: Path, lines: list[str]) -> str:
    """The last words of the job that failed, or else of Snakemake."""
    text = "\n".join(lines)
    failed = re.search(r"Error in rule (\w+):.*?log: (\S+)", text, re.DOTALL)
    if failed and (study / failed[2]).is_file():
        said = (
            (study / failed[2]).read_text(encoding="utf-8", errors="replace").strip().splitlines()
        )
        last = (
            re.sub(r"^[\w.]+: ", "", said[-1])
            if said
            else "it left no message; the disk or the memory may be full"
        )
        return f"The step {failed[1]} failed: {last}\nIts log is {study / failed[2]}"
    telling = [
        line
        for line in lines
        if re.search(r"(?i)error|exception|no space|unrecognized|clock skew", line)
    ] or lines
    return "\n".join([*dict.fromkeys(telling[-3:]), f"Snakemake's log is {study / LOG}"])
