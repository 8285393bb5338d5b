"""The study as its files are now, reduced by a run's own code and kept for as long as it holds."""

import time
from dataclasses import dataclass, field, replace
from pathlib import Path

from stressblock.analysis.kinds.family import Detail
from stressblock.analysis.kinds.outcome import AnyOutcome
from stressblock.analysis.series.completion import complete_series, result_rows
from stressblock.analysis.series.slab_lines import slab_tables
from stressblock.analysis.specimen.batch import reduce_specimens
from stressblock.analysis.specimen.reduction import Analysed
from stressblock.core.files import may_read
from stressblock.core.findings import Finding
from stressblock.core.text import slugs
from stressblock.review.decision_file import version_of
from stressblock.study.checksums import Checksums
from stressblock.study.folders import WORK, file_state, series_folders
from stressblock.study.series import About, Series, read_series
from stressblock.study.settings import Settings, read_settings
from stressblock.study.specimens import Listed, Specimen, list_specimens

# Specimens are reduced a few at a time, between requests, so that a click never waits long.
_TURN_S, _TURN_SPECIMENS, _TURN_BYTES = 0.2, 6, 4_000_000


@dataclass
class Bench:
    """One series. `specimens` are by slug; `reduced` and `outcomes` by name.

    `outcomes` are completed by their companions, and so are provisional while any is `waiting`.
    """

    folder: Path
    about: About
    series: Series
    listed: Listed
    version: str
    state: object
    specimens: dict[str, Specimen]
    reduced: dict[str, tuple[Specimen, AnyOutcome]]
    outcomes: dict[str, AnyOutcome] = field(default_factory=dict)

    @property
    def waiting(self) -> list[Specimen]:
        return [one for one in self.listed.specimens if one.row.name not in self.reduced]

    @property
    def findings(self) -> list[Finding]:
        """Those that concern no single specimen."""
        counted = [] if self.waiting else [o for o in self.outcomes.values() if o.counts]
        return [
            *self.listed.findings,
            *slab_tables(result_rows(self.about.keys, counted, "slabs"))[1],
        ]


class Workbench:
    """`benches` are by slug. `outside` names the series folders that are links out of the study."""

    def __init__(self, study: Path) -> None:
        self.study, self.settings = study, Settings()
        self.benches: dict[str, Bench] = {}
        self.outside: list[str] = []
        # Counts up whenever anything that a page shows may have changed.
        self.revision = 0
        self._checksums = Checksums(study / WORK / "checksums.json")
        self._shown: tuple[Specimen, Analysed] | None = None

    def refresh(self) -> None:
        """Reads again what was saved since. Raises InputError for a mistake in config.yaml."""
        if (settings := read_settings(self.study)) != self.settings:
            self.settings, self.benches, self._shown = settings, {}, None
        folders = series_folders(self.study)
        self.outside = [folder.name for folder in folders if not may_read(folder)]
        names, before = slugs([folder.name for folder in folders]), self.benches
        self.benches = {
            names[folder.name]: self._bench(
                folder, names[folder.name], before.get(names[folder.name])
            )
            for folder in filter(may_read, folders)
        }
        self.revision += before.keys() != self.benches.keys()

    def _bench(self, folder: Path, slug: str, old: Bench | None) -> Bench:
        version = version_of(folder)
        state = version, {path: file_state(path) for path in folder.rglob("*")}
        if old and old.state == state:
            return old
        series = read_series(folder)
        listed = list_specimens(series, lambda path: self._checksums.of(self.study / path))
        names, known = slugs([row.name for row in series.rows]), old.reduced if old else {}
        bench = Bench(
            folder,
            About(series.name, slug, series.settings.origin),
            series,
            listed,
            version,
            state,
            {names[one.row.name]: one for one in listed.specimens},
            {
                one.row.name: kept
                for one in listed.specimens
                if (kept := known.get(one.row.name)) and kept[0] == one
            },
        )
        self._complete(bench)
        return bench

    def work_a_little(self, first: Bench | None = None) -> None:
        until = time.monotonic() + _TURN_S
        for bench in sorted(self.benches.values(), key=lambda bench: bench is not first):
            if bench.waiting and time.monotonic() < until:
                while (waiting := bench.waiting) and time.monotonic() < until:
                    self._reduce(bench, self._a_few(waiting))
                self._complete(bench)

    def _a_few(self, waiting: list[Specimen]) -> list[Specimen]:
        size = 0
        for count, one in enumerate(waiting[:_TURN_SPECIMENS], 1):
            size += sum((file_state(self.study / file.path) or [0])[0] for file in one.files)
            if size > _TURN_BYTES:
                return waiting[:count]
        return waiting[:_TURN_SPECIMENS]

    def shown(self, bench: Bench, specimen: Specimen) -> Analysed:
        """With its record, and with its outcome as its series completes it."""
        name = specimen.row.name
        if not (self._shown and self._shown[0] == specimen and name in bench.reduced):
            is_new = name not in bench.reduced
            self._shown = specimen, self._reduce(bench, [specimen])
            if is_new:
                self._complete(bench)
        return replace(self._shown[1], outcome=bench.outcomes[name])

    def _reduce(self, bench: Bench, specimens: list[Specimen]) -> Analysed:
        """Returns the last one's."""
        last: list[Analysed] = []

        def on_each(done: Analysed) -> Detail:
            last[:] = [done]
            return Detail(curves=done.detail.curves, flexure=done.detail.flexure)

        batch = reduce_specimens(self.study, specimens, bench.about.keys, self.settings, on_each)
        for specimen, outcome in zip(specimens, batch.outcomes, strict=True):
            bench.reduced[specimen.row.name] = specimen, outcome
        return last[0]

    def _complete(self, bench: Bench) -> None:
        known = [
            bench.reduced[row.name][1] for row in bench.series.rows if row.name in bench.reduced
        ]
        outcomes = complete_series(bench.about.keys, known, self.settings.ages)
        bench.outcomes = {outcome.row.name: outcome for outcome in outcomes}
        self.revision += 1
