"""Users' text: compared loosely, and made safe as a file name."""

import hashlib
import json
import re
import unicodedata
from collections import Counter


def fold(text: str) -> str:
    """Lower case, without accents, width variants or stray spaces."""
    text = unicodedata.normalize("NFKD", text).casefold()
    text = re.sub("[\u0300-\u036f\u200b\ufeff]", "", text)
    return " ".join(unicodedata.normalize("NFC", text).split())


def squash(text: str) -> str:
    """Only the letters and digits of `text`, folded."""
    return re.sub(r"[\W_]+", "", fold(text))


def slugs(names: list[str]) -> dict[str, str]:
    """A file name for each name, safe everywhere and distinct even where case is ignored."""
    counts = Counter(name.lower() for name in set(names))
    safe = {}
    for name in names:
        plain = re.sub(r"[^A-Za-z0-9_-]+", "-", name).strip("-")[:40]
        reserved = re.fullmatch(r"(?i)con|prn|aux|nul|com\d|lpt\d|", plain)
        digest = hashlib.sha256(name.encode(errors="backslashreplace")).hexdigest()
        own = plain == name and not reserved and counts[name.lower()] == 1
        safe[name] = plain if own else f"{'x' if reserved else plain[:31]}.{digest[:8]}"
    return safe


def shortened(stem: str, most: int) -> str:
    """A file's name of at most so many characters, and still distinct."""
    digest = hashlib.sha256(stem.encode()).hexdigest()[:8]
    return stem if len(stem) <= most else f"{stem[: most - 9]}.{digest}"


def quoted(value: object) -> str:
    """As YAML that reads back the same, whatever characters a name holds."""
    return json.dumps(value, ensure_ascii=False)


def listed(items: list[str], most: int = 6) -> str:
    """A short list for a message."""
    more = f" and {len(items) - most} more" if len(items) > most else ""
    return ", ".join(items[:most]) + more


def counted(count: int, one: str, many: str = "") -> str:
    """`1 reading` or `1,200 readings`."""
    return f"{count:,} {one if count == 1 else many or one + 's'}"


def printable(text: str) -> str:
    """For a terminal: names from files lose their control characters."""
    return "".join(c if c.isprintable() or c == "\n" else " " for c in text)
