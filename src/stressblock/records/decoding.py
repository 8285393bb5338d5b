"""Bytes in any usual encoding as UTF-8 with plain line ends."""

import codecs
import re
import unicodedata
from itertools import pairwise

from stressblock.core.findings import Finding, InputError, finding
from stressblock.records.vocabulary import count_known_words

_MARKS = (
    (codecs.BOM_UTF32_LE, "utf-32"),
    (codecs.BOM_UTF32_BE, "utf-32"),
    (codecs.BOM_UTF8, "utf-8-sig"),
    (codecs.BOM_UTF16_LE, "utf-16"),
    (codecs.BOM_UTF16_BE, "utf-16"),
)
_WESTERN = ("cp1252", "mac_roman", "cp850", "cp1250", "cp1254")
_OTHERS = ("cp932", "gb18030", "big5", "euc_jp", "cp1251", "cp866", "cp949")
_USUAL_SIGNS = set("äöüÄÖÜßéèêëàâçîïôùûñáíóúãõÉØøåÅæ°²³µ‰±×·–—‘’“”„…€§\xa0")
# Words stand at a file's ends: so many bytes of each are searched, and so much of them is judged.
_END_BYTES, _SAMPLE_LINES, _SAMPLE_BYTES = 100_000, 200, 20_000
# A reading with this share of usual signs needs no statistics.
_MOSTLY_USUAL = 0.6
# Taken from that share where a foreign capital stands inside a word, as a wrong code page makes it.
_STRAY_CAPITAL = 0.5


def to_utf8(data: bytes, encoding: str | None = None) -> tuple[bytes, list[Finding]]:
    """The text as UTF-8 with "\\n" line ends, and a finding if the code page was inferred."""
    notes = []
    encoding = next((name for mark, name in _MARKS if data.startswith(mark)), encoding)
    encoding = encoding or _unmarked_utf16(data[:4096])
    legacy = encoding is None and not _is_utf8(data)
    if legacy and (mended := _mostly_utf8(data)):
        data = mended
        notes.append(finding("encoding_assumed", "The text was read as UTF-8 with stray bytes."))
    elif legacy:
        encoding = _code_page(data)
        notes.append(finding("encoding_assumed", f"The text was read as {encoding}."))
    if encoding:
        try:
            # Not `final`: a file cut short may end inside a character.
            data = codecs.getincrementaldecoder(encoding)().decode(data).encode()
        except UnicodeError as error:
            raise InputError(
                "file_unreadable",
                f"The file is not valid {encoding} text. If it is text, give its `encoding` in "
                "series.yaml; otherwise export it again.",
            ) from error
    data = data.rstrip(b"\x00\x1a")
    if b"\x00" in data:
        # A logger that loses power pads a line with zeros.
        data = re.sub(rb"\x00++(?=[\r\n])|(?<=\n)\x00++", b"", data)
        if b"\x00" in data:
            raise InputError(
                "file_unreadable",
                "The file is binary, and neither a workbook nor TDMS. Export it as delimited text.",
            )
    if b"\r" in data:
        data = data.replace(b"\r\r\n", b"\n").replace(b"\r\n", b"\n").replace(b"\r", b"\n")
    return data, notes


def encoding_of(data: bytes) -> str:
    """In which to add to this text, so without another byte-order mark."""
    for name in ("utf-32-le", "utf-32-be", "utf-16-le", "utf-16-be"):
        if data.startswith("\ufeff".encode(name)):
            return name
    return _unmarked_utf16(data[:4096]) or ("utf-8" if _is_utf8(data) else _code_page(data))


def _is_utf8(data: bytes) -> bool:
    try:
        return data.isascii() or bool(data.decode())
    except UnicodeDecodeError:
        return False


def _mostly_utf8(data: bytes) -> bytes | None:
    """Other code pages form valid pairs by chance, but hardly ever accented Latin letters."""
    text = data.decode(errors="replace")
    accented = len(
        re.findall("(?<=[A-Za-z(\\[])[\u00a0-\u00ff]|[\u00a0-\u00ff](?=[a-z])", text[:200_000])
    )
    return text.encode() if accented >= text.count("\ufffd") else None


def _unmarked_utf16(head: bytes) -> str | None:
    even, odd = head[::2].count(0), head[1::2].count(0)
    if max(even, odd) > len(head) / 5 and min(even, odd) < max(even, odd) / 5:
        return "utf-16-le" if odd > even else "utf-16-be"
    return None


def _code_page(data: bytes) -> str:
    """Statistics need more text than a header has, so the laboratory's own words count first."""
    lines = (data[:_END_BYTES] + b"\n" + data[-_END_BYTES:]).splitlines()
    sample = b"\n".join(
        list(dict.fromkeys(line for line in lines if not line.isascii()))[:_SAMPLE_LINES]
    )
    readings = {}
    for name in (*_WESTERN, *_OTHERS):
        try:
            readings[name] = sample[:_SAMPLE_BYTES].decode(name)
        except UnicodeDecodeError:
            continue

    def score(name: str) -> tuple[int, float]:
        text = readings[name]
        signs = [sign for sign in text if not sign.isascii()]
        western = name in _WESTERN and not re.search(r"[^\x00-\x7f]{4}", text)
        usual = sum(sign in _USUAL_SIGNS for sign in signs) / (len(signs) or 1) * western
        usual -= _STRAY_CAPITAL * any(
            a.islower() and b.isupper() and not b.isascii() for a, b in pairwise(text)
        )
        return count_known_words(unicodedata.normalize("NFC", text)), usual

    best = max(readings, key=score)
    if score(best)[0] > min(score(name)[0] for name in readings) or score(best)[1] >= _MOSTLY_USUAL:
        return best
    from charset_normalizer import from_bytes

    guess = from_bytes(
        sample[:_SAMPLE_BYTES],
        cp_isolation=[
            name
            for name in readings
            if name not in _WESTERN or not re.search(rb"[\x80-\xff]{4}", sample)
        ]
        or list(readings),
    ).best()
    return guess.encoding if guess else best
