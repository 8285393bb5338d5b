"""decisions.yaml: what a person decided about a series' tests, and what that changes."""

import re
from collections.abc import Iterable
from dataclasses import replace
from pathlib import Path
from typing import Annotated, Any, Self

import yaml
from pydantic import AfterValidator, Field, ValidationError, model_validator

from stressblock.core.finding_codes import CODES
from stressblock.core.findings import Finding
from stressblock.core.options import OneOrMore, Options, respell
from stressblock.core.text import squash
from stressblock.records.record import Record
from stressblock.study.yaml_files import merged, read_yaml, validated
from stressblock.timeline.choice import SOLE, channels_called
from stressblock.timeline.options import NO_ROLE, Cleaning, Reading

_GAUGE_LISTS = ("drop_gauges", "keep_gauges", "gauges_off")
_OF_A_CHANNEL = ("role", "unit", *_GAUGE_LISTS)
# Each thing that can be decided, in words. Every key of `cleaning` is one.
WHAT = {
    "role": "Role of a channel",
    "unit": "Unit of a channel",
    "exclude": "Excluded",
    "accept": "Warning accepted",
} | {name: field.title or name for name, field in Cleaning.model_fields.items()}
_HEAD = """\
# What was decided about this series' tests. `stressblock review` writes this file, and every run
# reads it. It may be edited; the page keeps the decisions, but not comments.
"""


class Decision(Options):
    specimen: str = Field("", description="Its name; none for the whole series.")
    what: Annotated[str, AfterValidator(lambda name: respell(name, list(WHAT), "decision"))] = (
        Field(description="`role`, `unit`, `exclude`, `accept`, or any key of `cleaning`.")
    )
    channel: str = Field("", description="For a role, a unit, or a gauge that is kept or left out.")
    value: str = Field(
        "",
        description="The role, the unit or scale, the warning's code, the key's value, or lines "
        "such as `120 to 450` and `120 to end`.",
    )
    warning: str = Field("", description="The words of the warning that was accepted.")
    reason: str = Field("", description="Why. An exclusion needs one.")
    by: str = Field("", description="Who.")
    at: str = Field("", description="When.")
    file: str = Field("", description="The file that it was made on, from the series folder.")
    record: str = Field("", description="Which record in that file.")
    sha256: Annotated[list[str], OneOrMore] = Field(
        [], description="That file's checksum, and those of `file_2` and on. If none, it holds."
    )

    @model_validator(mode="after")
    def _makes_sense(self) -> Self:
        if (self.what in _OF_A_CHANNEL) != bool(self.channel):
            raise ValueError(f"`{self.what}` {'takes no' if self.channel else 'needs a'} `channel`")
        if self.what == "exclude" and not (self.specimen and self.reason.strip()):
            raise ValueError("an exclusion needs a `specimen` and a `reason`")
        if self.what == "exclude" and self.value not in ("", "true", "yes"):
            raise ValueError("an exclusion takes no `value`; to undo it, remove it")
        if self.what == "accept" and (self.value not in CODES or self.value == "decision_stale"):
            raise ValueError(f"'{self.value}' is not the code of a warning that can be accepted")
        if not self.value and self.what not in ("exclude", "drop_gauges", "keep_gauges"):
            raise ValueError(f"`{self.what}` needs a `value`")
        try:
            Reading(**self.as_settings())
        except ValidationError as error:
            raise ValueError(error.errors()[0]["msg"].removeprefix("Value error, ")) from None
        return self

    def as_settings(self) -> dict[str, Any]:
        """In the keys of series.yaml."""
        if self.what == "role":
            return {"roles": {self.channel: self.value}}
        if self.what == "unit":
            return {"scale" if self.is_scale else "units": {self.channel: self.value}}
        if self.what == "gauges_off":
            return {"cleaning": {self.what: [{"gauge": self.channel} | self.lines]}}
        if self.what in _GAUGE_LISTS:
            return {"cleaning": {self.what: [self.channel]}}
        return {"cleaning": {self.what: self.value}} if self.what in Cleaning.model_fields else {}

    @property
    def is_scale(self) -> bool:
        """Whether a unit comes with a factor, as `50 kN/V` does."""
        return (
            re.fullmatch(r"[-+]?[\d.,]+([eE][-+]?\d+)?(\s+\S.*|\s*[^\W\d_eE].*)?", self.value)
            is not None
        )

    @property
    def lines(self) -> dict[str, int]:
        if not (match := re.fullmatch(r"(?:(\d+)|start) to (?:(\d+)|end)", self.value)):
            raise ValueError(
                f"'{self.value}' is no range of lines; write 120 to 450, or 120 to end"
            )
        ends = zip(("first_line", "last_line"), match.groups(), strict=True)
        return {name: int(line) for name, line in ends if line}

    @property
    def subject(self) -> tuple[str, ...]:
        """A later decision on the same subject takes this one's place."""
        what = "gauge" if self.what in ("drop_gauges", "keep_gauges") else self.what
        several = self.what in ("gauges_off", "accept")
        return self.specimen, what, self.channel, *((self.value, self.warning) if several else ())

    def accepts(self, note: Finding) -> bool:
        """Only the warning that was seen: with other numbers or channels, it is a new one."""
        same = not self.warning or _facts(self.warning) == _facts(note.message)
        return (self.what, self.value, note.severity) == ("accept", note.code, "warning") and same


def _facts(message: str) -> list[str]:
    return re.findall(r"(?<!\w)'.*?'(?!\w)|(?<![\w.])\d+(?:\.\d+)?", message)


class _File(Options):
    decisions: list[Decision] = Field([])


def read_decisions(path: Path, shown: str) -> list[Decision]:
    content, lines = read_yaml(path, shown)
    return validated(_File, content, shown, lines).decisions


def as_yaml(decisions: Iterable[Decision]) -> str:
    entries = [decision.model_dump(exclude_defaults=True) for decision in decisions]
    for entry in (entry for entry in entries if len(entry.get("sha256", ())) == 1):
        (entry["sha256"],) = entry["sha256"]
    body = yaml.safe_dump({"decisions": entries}, sort_keys=False, allow_unicode=True, width=100)
    return _HEAD + body


def decided_reading(reading: Reading, decisions: Iterable[Decision]) -> Reading:
    """A decision wins over series.yaml, and a later one over an earlier."""
    for decision in decisions:
        given, own = reading.model_dump(exclude_defaults=True), decision.as_settings()
        if decision.what in _GAUGE_LISTS:
            own["cleaning"][decision.what][:0] = given.get("cleaning", {}).get(decision.what, [])
        if decision.what == "keep_gauges":
            dropped = reading.cleaning.drop_gauges
            own["cleaning"]["drop_gauges"] = [
                name for name in dropped if squash(name) != squash(decision.channel)
            ]
        if decision.what == "role" and (role := Reading(**own).roles[decision.channel]) in SOLE:
            rivals = [name for name, other in reading.roles.items() if other == role]
            own["roles"] = dict.fromkeys(rivals, NO_ROLE) | own["roles"]
        if decision.what == "unit":
            # The first entry that answers to a channel's name is the one that counts.
            ((key, entry),) = own.items()
            given[key] = entry | given.get(key, {})
        reading = Reading(**merged(given, own))
    return reading


def with_decided_units(record: Record, decisions: Iterable[Decision]) -> Record:
    """Unlike `units` in series.yaml, a decision overrules the file's own unit."""
    units = {
        channel: decision.value
        for decision in decisions
        if decision.what == "unit" and not decision.is_scale
        for channel in channels_called(record, decision.channel)
    }
    channels = [replace(c, unit=units[c]) if c in units else c for c in record.channels]
    return replace(record, channels=channels)
