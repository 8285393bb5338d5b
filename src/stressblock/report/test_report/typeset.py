"""A test report's content as a PDF. Users' text reaches Typst as JSON, and so is never markup."""

import json
import shutil
from pathlib import Path
from typing import Any

import typst

from stressblock.core.findings import Finding, InputError, finding
from stressblock.core.text import listed
from stressblock.records.reading import read_bytes
from stressblock.report.test_report.fonts import fonts_for

_TEMPLATE = Path(__file__).with_name("report.typ")


def typeset(content: dict[str, Any], logo: str, scratch: Path) -> tuple[bytes, list[Finding]]:
    """`logo` is a path, or empty. Typst can read only `scratch`, which is made and removed."""
    fonts, families, lacking = fonts_for(json.dumps(content, ensure_ascii=False))
    content, notes = _printable(content, lacking) | {"fonts": families}, []
    if lacking:
        points = listed([f"U+{ord(character):04X}" for character in sorted(lacking)])
        message = f"No installed font has {points}, so the test report shows these numbers instead."
        notes.append(finding("test_report", message))
    scratch.mkdir()
    main = Path(shutil.copyfile(_TEMPLATE, scratch / _TEMPLATE.name))

    def compiled(with_logo: bool) -> bytes:
        given = {"content": json.dumps(content | {"logo": with_logo})}
        return bytes(typst.compile(main, root=scratch, font_paths=fonts, sys_inputs=given))

    try:
        if logo:
            try:
                (scratch / "logo").write_bytes(read_bytes(Path(logo)))
                return compiled(True), notes
            except InputError:
                cause = "cannot be found; its path counts from the study's folder"
            except typst.TypstError:
                cause = "is no PNG, JPEG or SVG picture"
            message = f"The test report has no logo: '{logo}' {cause}."
            notes.append(finding("test_report", message))
        return compiled(False), notes
    finally:
        shutil.rmtree(scratch)


def _printable(value: Any, lacking: set[str]) -> Any:
    if isinstance(value, dict):
        return {key: v if key == "points" else _printable(v, lacking) for key, v in value.items()}
    if isinstance(value, list | tuple):
        return [_printable(item, lacking) for item in value]
    if not isinstance(value, str) or (value.isprintable() and not lacking):
        return value
    kept = (c if c.isprintable() or c in "\n\u200c\u200d" else " " for c in value)
    return "".join(f"<U+{ord(c):04X}>" if c in lacking else c for c in kept)
