"""Saving a series' decisions: whole or not at all, and never over what another has saved."""

import hashlib
from dataclasses import dataclass
from pathlib import Path

from stressblock.core.files import may_read, write_whole
from stressblock.study.decisions import Decision, as_yaml
from stressblock.study.folders import own_files


class Conflict(Exception):
    """What the page showed is no longer what is on the disk."""


@dataclass(frozen=True)
class Saved:
    """Enough to undo a save: the file's earlier bytes, if it had any, and its version after it."""

    folder: Path
    before: bytes | None
    version: str


def path_in(folder: Path) -> Path:
    return folder / next(iter(own_files(folder, "decisions")), "decisions.yaml")


def _content(folder: Path) -> bytes | None:
    path = path_in(folder)
    return path.read_bytes() if may_read(path) and path.is_file() else None


def _version(content: bytes | None) -> str:
    return "none" if content is None else hashlib.sha256(content).hexdigest()


def version_of(folder: Path) -> str:
    return _version(_content(folder))


def save(folder: Path, seen: str, decisions: list[Decision]) -> Saved:
    """`seen` is the version that they were made from."""
    before, content = _unchanged(folder, seen), as_yaml(decisions).encode()
    write_whole(path_in(folder), content)
    return Saved(folder, before, _version(content))


def undo(saved: Saved) -> None:
    _unchanged(saved.folder, saved.version)
    if saved.before is None:
        path_in(saved.folder).unlink()
    else:
        write_whole(path_in(saved.folder), saved.before)


def _unchanged(folder: Path, seen: str) -> bytes | None:
    if _version(content := _content(folder)) != seen:
        raise Conflict(
            "This series' decisions were changed elsewhere, as in another tab, so nothing was "
            "saved. The page now shows them as they are: check, and try again."
        )
    return content
