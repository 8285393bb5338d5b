"""How far a run has got: in specimens, and in time."""

import contextlib
import json
import os
import time
from dataclasses import dataclass
from pathlib import Path

from stressblock.core.files import write_whole
from stressblock.steps.tally import UNFINISHED, counted_so_far, forget_counts
from stressblock.study.folders import WORK

JOBS = Path(WORK, "jobs.json")
# What a job costs besides its specimens, in the work of reducing or drawing one.
_OWN_WORK = {"draw_rules": 30, "calibrate": 10, "report": 15, "join_tables": 8, "test_report": 5}
_USUAL_WORK = 4
# A series' own jobs do this share of that work again for each specimen of a batch.
_SERIES_SHARE = 0.2
# Before this share is done, the time so far says little about the rest.
_LEAST_SHARE = 0.05


@dataclass(frozen=True)
class Job:
    """`subject` says in a message what it works on. It reduces or draws so many `specimens`."""

    output: str
    needs: tuple[str, ...]
    subject: str
    specimens: int

    @property
    def rule(self) -> str:
        return Path(self.output).parent.name


@dataclass(frozen=True)
class Progress:
    """`share` is of this run's work. A specimen is done when it is reduced and drawn."""

    share: float
    done: int
    specimens: int
    seconds_left: float | None

    def __str__(self) -> str:
        text = f"{self.share:4.0%}".replace("%", " %")
        text += f": {self.done:,} of {self.specimens:,} specimens done"
        if (left := self.seconds_left) is None or self.share == 1:
            return text
        time_left = f"{max(round(left), 1)} s" if left < 100 else f"{round(left / 60)} min"
        return f"{text}, about {time_left} left"


def announce(jobs: list[Job]) -> None:
    """For the process that watches the run."""
    write_whole(JOBS, json.dumps([[job.output, job.needs, "", job.specimens] for job in jobs]))


class Watch:
    """Made before the run starts. It follows the jobs' folders."""

    def __init__(self, study: Path) -> None:
        (study / JOBS).unlink(missing_ok=True)
        forget_counts(study / WORK)
        self._study, self._jobs, self._work = study, list[Job](), dict[str, float]()
        self._rules = set[str]()
        self._since: tuple[float, float] | None = None

    def look(self) -> Progress | None:
        """None until there is a plan, and if it has nothing to do."""
        if not self._jobs:
            with contextlib.suppress(OSError, ValueError):
                self._read_plan()
        if not self._work:
            return None
        halves = worked = 0.0
        there = self._folders()
        for job in self._jobs:
            whole, count = job.output in there, 0
            if job.output + UNFINISHED in there:
                count = min(counted_so_far(str(self._study / job.output)), job.specimens)
            halves += job.specimens if whole else count
            worked += self._work.get(job.output, 0) if whole else count
        share = min(worked / sum(self._work.values()), 1.0)
        # The time before the first result goes to imports, which do not come again.
        self._since = self._since or ((time.monotonic(), share) if share else None)
        left = None
        if self._since and (gained := share - self._since[1]) > _LEAST_SHARE:
            left = (time.monotonic() - self._since[0]) / gained * (1 - share)
        total = sum(job.specimens for job in self._jobs) // 2
        return Progress(share, int(halves) // 2, total, left)

    def _folders(self) -> set[str]:
        """One listing for each rule: an archive has too many jobs to ask after each."""
        found = set[str]()
        for rule in self._rules:
            with contextlib.suppress(OSError):
                names = os.listdir(self._study / WORK / rule)  # noqa: PTH208
                found.update(f"{WORK}/{rule}/{name}" for name in names)
        return found

    def _read_plan(self) -> None:
        self._jobs = [Job(*entry) for entry in json.loads((self._study / JOBS).read_bytes())]
        self._rules = {job.rule for job in self._jobs}
        counts = {job.output: job.specimens for job in self._jobs}
        self._work = {
            job.output: _OWN_WORK.get(job.rule, _USUAL_WORK)
            + job.specimens
            + _SERIES_SHARE
            * sum(counts[need] for need in job.needs)
            * (job.rule == "reduce_series")
            for job in self._jobs
            if not (self._study / job.output).exists()
        }
