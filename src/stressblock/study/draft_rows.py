"""A sheet's rows from the files in a folder: which are tests, and their names, kinds and sizes."""

from collections import Counter
from dataclasses import dataclass, field
from pathlib import Path, PurePosixPath

from stressblock.core.findings import InputError
from stressblock.core.text import listed
from stressblock.core.units import parse_unit
from stressblock.records.reading import read_records
from stressblock.records.record import LOADS, Record
from stressblock.records.sizes import header_sizes
from stressblock.records.vocabulary import meanings
from stressblock.study.draft_settings import proposed_gauges
from stressblock.study.side_files import has_a_load, has_gauges, may_be_a_test
from stressblock.timeline.advice import candidate

_C_SPECIMEN = ("width_mm", "depth_mm", "a1_mm", "a2_mm", "fc_mpa")
# Times its width. A square specimen that is taller is a prism.
_TALLEST_CUBE = 1.2
# What a machine calls every test's file.
_NAMELESS = ("specimen", "data", "daq", "test", "export", "output", "result", "results", "raw")


@dataclass(frozen=True)
class Found:
    """`number` is the record's place in a file of several. `second` is another device's file."""

    path: str
    number: int | None
    record: Record
    second: str = ""


@dataclass
class DraftedRows:
    """`rows` are by column, and `records` by the specimen's name."""

    rows: list[dict[str, object]] = field(default_factory=list)
    records: dict[str, Record] = field(default_factory=dict)
    remarks: list[str] = field(default_factory=list)


def drafted_rows(folder: Path, paths: list[str], taken: set[str]) -> DraftedRows:
    """`taken` are the names that the sheet has already."""
    tests, remarks = _tests(folder, paths)
    drafted = DraftedRows(remarks=remarks)
    for name, test in zip(_names(tests, taken), tests, strict=True):
        drafted.rows.append({"specimen": name} | _row(test))
        drafted.records[name] = test.record
    return drafted


def _tests(folder: Path, paths: list[str]) -> tuple[list[Found], list[str]]:
    found, errors = list[Found](), dict[str, InputError]()
    for path in paths:
        try:
            records = read_records(folder / path)
        except InputError as error:
            errors[path] = error
            continue
        loaded = [record for record in records if has_a_load(record)]
        found += [
            Found(path, number if len(records) > 1 else None, record)
            for number, record in enumerate(records, 1)
            if record in loaded or (may_be_a_test(record) and not loaded)
        ]
    sure = [one for one in found if has_a_load(one.record)]
    endings = {PurePosixPath(one.path).suffix.lower() for one in sure}
    gauges_only = [one for one in found if sure and one not in sure and has_gauges(one.record)]
    tests = [
        one
        for one in found
        if one not in gauges_only
        and (not sure or PurePosixPath(one.path).suffix.lower() in endings)
    ]
    # Beside records whose load is known, a file with nothing like one is some other log.
    tests = [one for one in tests if one in sure or not sure or candidate(one.record, LOADS[:2])]
    remarks = [
        f"Not listed: {error}"
        for path, error in errors.items()
        if PurePosixPath(path).suffix.lower() in endings
        or not tests
        or error.finding.code not in ("file_unreadable", "file_empty")
    ]
    for logger in gauges_only:
        partners = [i for i, one in enumerate(tests) if _of_one_test(one, logger, tests)]
        if len(partners) == 1 and not tests[partners[0]].second:
            own = tests[partners[0]]
            tests[partners[0]] = Found(own.path, own.number, own.record, logger.path)
            remarks.append(f"{logger.path} has no load, and is taken as `file_2` of {own.path}.")
        else:
            remarks.append(f"{logger.path} has gauges but no load. Give it as a row's `file_2`.")
    listed_paths = {*(one.path for one in (*tests, *gauges_only)), *errors}
    others = [
        p for p in paths if p not in listed_paths and PurePosixPath(p).suffix.lower() in endings
    ]
    return tests, remarks + [f"These hold no test: {listed(others)}."] * bool(others)


def _of_one_test(test: Found, logger: Found, tests: list[Found]) -> bool:
    """Alone in a folder together, or of one name."""
    own, other = PurePosixPath(test.path), PurePosixPath(logger.path)
    alone = sum(PurePosixPath(one.path).parent == own.parent for one in tests) == 1
    rest = other.stem.removeprefix(own.stem)
    named_after = rest != other.stem and not rest[:1].isalnum()
    return own.parent == other.parent and (alone or named_after)


def _names(tests: list[Found], taken: set[str]) -> list[str]:
    """The first of its names that no other test has: the header's, the file's, the folder's."""

    def options(test: Found) -> list[str]:
        path = PurePosixPath(test.path)
        part = f"-{test.record.sheet or test.number}" if test.number else ""
        stem = "" if path.stem.lower() in _NAMELESS and path.parent.name else path.stem + part
        folders = [parent.name + part for parent in path.parents if parent.name]
        return [test.record.name, stem, *folders, path.with_suffix("").as_posix() + part]

    each = [options(test) for test in tests]
    counts = Counter(name for names in each for name in set(names))
    last_resorts = [f"{test.path} {test.number or ''}".strip() for test in tests]
    return [
        next((name for name in names if name and counts[name] == 1 and name not in taken), last)
        for names, last in zip(each, last_resorts, strict=True)
    ]


def _row(test: Found) -> dict[str, object]:
    record, sizes = test.record, header_sizes(test.record)
    kind, needs, sure = _kind(record, sizes)
    gauges = [c for c in record.channels if c.role in ("axial", "lateral", "compression")]
    if any(parse_unit(c.unit, "length") for c in (*gauges, *proposed_gauges(record))):
        needs.append("gauge_length_mm")
    missing = [need for need in needs if need not in sizes]
    missing += [] if sure else [f"kind ({kind} is only a guess)"]
    return (
        {"kind": kind, "file": test.path, "record": test.number, "mix": ""}
        | ({"file_2": test.second} if test.second else {})
        | dict.fromkeys(needs, "")
        | sizes
        | {"to_fill_in": "; ".join(missing)}
    )


def _kind(record: Record, sizes: dict[str, float]) -> tuple[str, list[str], bool]:
    """With the columns that it needs, and whether the file shows it."""
    if {"p1", "p2"} <= {channel.role for channel in record.channels}:
        return "c-specimen", list(_C_SPECIMEN), True
    called_cube = any("cube" in meanings(text) for pair in record.header.items() for text in pair)
    if "diameter_mm" in sizes or not (called_cube or "width_mm" in sizes):
        return "cylinder", ["diameter_mm", "height_mm"], "diameter_mm" in sizes
    tall = sizes.get("height_mm", 0) > _TALLEST_CUBE * sizes.get("width_mm", float("inf"))
    return "prism" if tall else "cube", ["width_mm", "depth_mm"], True
