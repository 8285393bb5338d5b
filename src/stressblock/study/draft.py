"""A first specimens.csv and series.yaml from the files in a folder."""

import csv
import io
import json
from dataclasses import dataclass, field
from pathlib import Path

from stressblock.core.findings import InputError
from stressblock.core.units import parse_unit
from stressblock.records.reading import read_records
from stressblock.records.record import Record
from stressblock.records.sizes import header_sizes
from stressblock.study.series import own_files, record_files
from stressblock.timeline.channels import channel_reference

_SIZES = (
    "diameter_mm",
    "height_mm",
    "width_mm",
    "depth_mm",
    "gauge_length_mm",
    "mass_kg",
    "a1_mm",
    "a2_mm",
    "fc_mpa",
)
_C_SPECIMEN = ("width_mm", "depth_mm", "a1_mm", "a2_mm", "fc_mpa")


@dataclass
class Draft:
    written: list[Path] = field(default_factory=list)
    kept: list[Path] = field(default_factory=list)
    remarks: list[str] = field(default_factory=list)


def draft_series(folder: Path) -> Draft:
    """Writes what is not there yet; nothing is ever overwritten."""
    if not folder.is_dir():
        raise InputError(
            "file_missing",
            "There is no such folder. Make it, and copy the exports into it.",
            file=str(folder),
        )
    draft, rows, records = Draft(), list[dict[str, object]](), []
    for path in record_files(folder, []):
        try:
            found = read_records(folder / path)
        except InputError as error:
            draft.remarks.append(f"Not listed: {error}")
            continue
        records += found
        for number, record in enumerate(found, 1):
            rows.append(
                _row(
                    record,
                    path,
                    number if len(found) > 1 else None,
                    {row["specimen"] for row in rows},
                )
            )
    if not rows:
        detail = " ".join(draft.remarks) or "Copy the machine's exports into it."
        raise InputError(
            "file_missing", f"The folder has no file that can be read. {detail}", file=str(folder)
        )
    if unfinished := sum(bool(row["to_fill_in"]) for row in rows):
        draft.remarks.append(
            f"{unfinished} of {len(rows)} rows need values: see the column to_fill_in."
        )
    for stem, name, text in (
        ("specimens", "specimens.csv", _sheet(rows)),
        ("series", "series.yaml", _settings(records, [row["specimen"] for row in rows])),
    ):
        if existing := own_files(folder, stem):
            draft.kept.append(folder / existing[0])
            continue
        # With a byte-order mark, Excel shows names in any script.
        with (folder / name).open(
            "x", encoding="utf-8" if text.isascii() or stem == "series" else "utf-8-sig", newline=""
        ) as file:
            file.write(text)
        draft.written.append(folder / name)
    return draft


def _row(record: Record, path: str, number: int | None, taken: set[object]) -> dict[str, object]:
    fallback = Path(path).stem + (f"-{record.sheet or number}" if number else "")
    name = next(
        name
        for name in (record.name, fallback, f"{path} {number or ''}".strip())
        if name and name not in taken
    )
    sizes, roles = header_sizes(record), {channel.role for channel in record.channels}
    square = {"width_mm", "depth_mm"} <= sizes.keys() and "diameter_mm" not in sizes
    if {"p1", "p2"} <= roles:
        kind, needs = "c-specimen", list(_C_SPECIMEN)
    elif square:
        kind, needs = "cube" if sizes.get("height_mm", 0) < 1.2 * sizes["width_mm"] else "prism", []
    else:
        kind, needs = "cylinder", ["diameter_mm", "height_mm"]
    if any(
        c.role not in ("platen", "deflection", "slip") and parse_unit(c.unit, "length")
        for c in record.channels
    ):
        needs.append("gauge_length_mm")
    missing = [need for need in needs if need not in sizes]
    unsure = ["kind (cylinder is only a guess)"] if "diameter_mm" in missing else []
    shown = {key: f"{value:.10g}" for key, value in sizes.items()}
    return (
        {"specimen": name, "kind": kind, "file": path, "record": number, "mix": ""}
        | dict.fromkeys(needs, "")
        | shown
        | {"to_fill_in": "; ".join(missing + unsure)}
    )


def _sheet(rows: list[dict[str, object]]) -> str:
    sizes = [name for name in _SIZES if any(name in row for row in rows)]
    text = io.StringIO()
    writer = csv.DictWriter(
        text,
        ["specimen", "kind", "file", "record", "mix", *sizes, "to_fill_in"],
        lineterminator="\n",
    )
    writer.writeheader()
    for row in rows:
        # A spreadsheet would run a cell that starts like a formula.
        name, path = str(row["specimen"]), str(row["file"])
        writer.writerow(
            row
            | {
                "specimen": "_" * (name[0] in "=+-@#") + name,
                "file": "./" * (path[0] in "=+-@") + path,
            }
        )
    return text.getvalue()


def _settings(records: list[Record], specimens: list[object]) -> str:
    lines = ["origin: measured  # or published, or simulated", "", "# Recognised without help:"]
    known: dict[str, dict[str, None]] = {}
    for channel in (channel for record in records for channel in record.channels if channel.role):
        known.setdefault(channel.role or "", {})[channel_reference(channel)] = None
    each = [_doubtful(record) for record in records]
    doubtful = max(each, key=each.count)
    lines += [f"#   {role}: {', '.join(names)}" for role, names in known.items()] or ["#   nothing"]
    one_load = all(
        sum(c.role == "load" for c in r.channels) == 1
        or any(c.role in ("p1", "stress") for c in r.channels)
        for r in records
    )
    if any(each) or not one_load:
        lines += [
            "",
            "# TO FILL IN: check these, and remove the # from the lines that are right.",
            "# channels:",
        ]
        lines += (
            [] if one_load else [f"#   load: {next(iter(known.get('load', doubtful)), 'NAME')}"]
        )
        lines += (
            [f"#   axial: [{', '.join(doubtful)}]  # only gauges on the specimen"]
            if doubtful
            else []
        )
        lines += [] if one_load else ["# units: {load: kN}  # only if the files state none"]
    if others := [
        (name, own) for name, own in zip(specimens, each, strict=True) if own != doubtful
    ]:
        lines.append("# specimens:  # these have other channels")
        lines += [
            f"#   {json.dumps(name, ensure_ascii=False)}: "
            f"{{channels: {{axial: [{', '.join(own)}]}}}}"
            for name, own in others
        ]
    return "\n".join(lines) + "\n"


def _doubtful(record: Record) -> list[str]:
    """The channels without a role that could be gauges."""
    return [
        channel_reference(c)
        for c in record.channels
        if not c.role
        and (not c.heading or parse_unit(c.unit, "length") or parse_unit(c.unit, "strain"))
    ]
