"""What each request of the page does. The server calls one at a time."""

import hashlib
from pathlib import Path
from typing import Any

from stressblock.analysis.kinds.outcome import AnyOutcome
from stressblock.report.viewer import data
from stressblock.review import decision_file, panels
from stressblock.review.changes import Change, changed
from stressblock.review.decision_file import Conflict, Saved
from stressblock.review.runs import Runs
from stressblock.review.workbench import Bench, Workbench
from stressblock.study.draft import draft_series
from stressblock.study.specimens import Specimen

Answer = dict[str, Any]


class Desk:
    """Series and specimens are named by their slugs."""

    def __init__(self, study: Path) -> None:
        self.workbench, self.runs = Workbench(study), Runs(study)
        self._saves: list[tuple[Saved, str, str | None]] = []
        # The last change's series, specimen, version after it, and outcome before it.
        self._before: tuple[str, str | None, str, AnyOutcome | None] | None = None

    def state(self, series: str | None, seen: int | None) -> Answer:
        """`seen` is the revision whose list the page has."""
        workbench = self.workbench
        workbench.refresh()
        workbench.work_a_little(workbench.benches.get(series or ""))
        return {
            "revision": workbench.revision,
            "list": None if seen == workbench.revision else panels.listing(workbench),
            "waiting": sum(len(bench.waiting) for bench in workbench.benches.values()),
            "can_undo": bool(self._saves),
            "run": self.runs.state,
        }

    def _find(self, series: str, specimen: str | None) -> tuple[Bench, Specimen | None]:
        self.workbench.refresh()
        bench = self.workbench.benches.get(series)
        if not bench or (specimen and specimen not in bench.specimens):
            raise Conflict("That is no longer in the study. Choose another from the list.")
        return bench, bench.specimens[specimen] if specimen else None

    def view(
        self, series: str, specimen: str | None, readings: str = "", plots: str = ""
    ) -> Answer:
        """`readings` and `plots` name what the page has already, which is then not sent again."""
        bench, one = self._find(series, specimen)
        answer: Answer = {"series": series, "specimen": specimen, "version": bench.version}
        if not one:
            return answer | {"parts": {"series": panels.series_panel(self.workbench, bench)}}
        done, before = self.workbench.shown(bench, one), None
        if self._before and self._before[:3] == (series, specimen, bench.version):
            before = self._before[3]
        answer |= {
            "files": [file.sha256 for file in one.files],
            "parts": panels.specimen_panels(self.workbench, bench, one, done, before),
            "units": data.units_for(self.workbench.settings.report.units),
        }
        if record := done.record:
            # A further file is put on the load's times, so its readings follow the load's role.
            joined = (done.reading, one.row.values) if one.files[1:] else None
            columns = [(channel.column, channel.name) for channel in record.channels]
            own = one.files, one.row.values.get("record"), one.reading.decimal, columns, joined
            answer |= {"readings_key": _key(own), "plots_key": _key(one, self.workbench.settings)}
            if answer["readings_key"] != readings:
                answer["readings"] = data.readings(record)
            if "readings" in answer or answer["plots_key"] != plots:
                answer["plots"] = data.view(done, record)
        return answer

    def decide(self, change: Change) -> Answer:
        bench, one = self._find(change.series, change.specimen)
        before = (
            self._outcome(bench, one) if change.add or change.remove or change.confirm else None
        )
        saved = decision_file.save(bench.folder, change.version, changed(bench, one, change))
        self._saves.append((saved, change.series, change.specimen))
        if change.reasons and self._before and self._before[:2] == (change.series, change.specimen):
            before = self._before[3]
        self._before = change.series, change.specimen, saved.version, before
        return {}

    def undo(self) -> Answer:
        """The last save. Returns what it concerned."""
        if not self._saves:
            raise Conflict("There is nothing to undo.")
        saved, series, specimen = self._saves.pop()
        self.workbench.refresh()
        bench = self.workbench.benches.get(series)
        before = self._outcome(bench, bench.specimens.get(specimen or "")) if bench else None
        decision_file.undo(saved)
        self._before = series, specimen, decision_file.version_of(saved.folder), before
        return {"series": series, "specimen": specimen}

    def _outcome(self, bench: Bench, specimen: Specimen | None) -> AnyOutcome | None:
        return self.workbench.shown(bench, specimen).outcome if specimen else None

    def draft(self, series: str) -> Answer:
        """A sheet that lists anything is never written to: its new rows are shown instead."""
        bench = self._find(series, None)[0]
        draft = draft_series(bench.folder, add=not bench.series.rows)
        # The page has its own list of the values that are needed, which follows the sheet.
        said = [
            one for one in draft.remarks if "--add" not in one and "rows need values" not in one
        ]
        return {
            "draft": panels.rendered(
                self.workbench, "draft.html", remarks=said, rows=draft.new_rows
            )
        }


def _key(*parts: object) -> str:
    return hashlib.sha256(ascii(parts).encode()).hexdigest()
