"""What a family of specimens has to define. `families.py` lists them."""

from collections.abc import Callable, Mapping
from dataclasses import dataclass, field
from typing import Generic

from stressblock.analysis.kinds.companions import Companions
from stressblock.analysis.kinds.outcome import Outcome, V
from stressblock.core.curve import Curve
from stressblock.core.findings import Finding
from stressblock.laws.law import Concrete
from stressblock.records.record import Record
from stressblock.specimens.c_specimen import Flexure
from stressblock.specimens.slab import SlabLoads
from stressblock.specimens.trace import Trace
from stressblock.study.row import Row
from stressblock.study.settings import Settings
from stressblock.tables.arrow import Rows
from stressblock.timeline.options import Reading


@dataclass(frozen=True)
class Detail:
    """What only a specimen's own curves and figures need. `curves` are by method."""

    trace: Trace | None = None
    curves: dict[str, Curve] = field(default_factory=dict)
    flexure: Flexure | None = None
    slab: SlabLoads | None = None


@dataclass(frozen=True)
class Reduced(Generic[V]):
    """What a row or a record gives on its own."""

    values: V
    findings: tuple[Finding, ...] = ()
    curve: Curve | None = None
    peak: Concrete | None = None
    detail: Detail = field(default_factory=Detail)


@dataclass(frozen=True)
class Family(Generic[V]):
    # Its kinds in a sheet, each with the table of its results.
    tables: Mapping[str, str]
    # The columns that a row must have; `a|b` is met by either.
    needs: Callable[[Row], tuple[str, ...]]
    # The sheet's columns that hold results, for a row without a file.
    reported: tuple[str, ...]
    from_sheet: Callable[[Row], Reduced[V]]
    # The roles of its record's channels, and its reduction; none if it is only ever reported.
    roles: tuple[str, ...]
    from_record: Callable[[Row, Record, Reading, Settings], Reduced[V]] | None
    # Adds what the companions give.
    complete: Callable[[Outcome[V], V, Companions], Outcome[V]]
    # The few results that a page opens with.
    headline: tuple[str, ...]
    # Its rows of further tables, by table.
    further_rows: Callable[[Outcome[V], V], dict[str, Rows]] = lambda outcome, values: {}
    # Whether columns that repeat in a file may be several specimens.
    side_by_side: bool = True
