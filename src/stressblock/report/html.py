"""What all pages share: the templates, and tables as HTML. Every piece of text is escaped."""

from collections.abc import Callable
from functools import cache
from pathlib import Path
from typing import Any

import jinja2
from markupsafe import Markup, escape

from stressblock.core.files import public_file
from stressblock.report.display import formatted
from stressblock.report.presentation import Presented, Rows, where

Link = Callable[[str, dict[str, Any]], str | None]


@cache
def _templates() -> jinja2.Environment:
    loader = jinja2.FileSystemLoader(Path(__file__).parent / "templates")
    return jinja2.Environment(
        loader=loader,
        autoescape=True,
        undefined=jinja2.StrictUndefined,
        trim_blocks=True,
        lstrip_blocks=True,
        auto_reload=False,
    )


def write_page(folder: Path, path: str, template: str, **content: Any) -> None:
    """`path` is from the results folder; the template gets `root`, the way back to it."""
    page = _templates().get_template(template).render(root="../" * path.count("/"), **content)
    public_file(folder, path).write_text(
        page, encoding="utf-8", errors="backslashreplace", newline="\n"
    )


def table_html(
    table: Presented,
    names: str = "",
    rows: Rows | None = None,
    link: Link | None = None,
    without: str = "",
) -> Markup:
    """The columns in `names` (or all), less those in `without` and those that are empty."""
    rows = table.rows if rows is None else rows
    wanted = [
        table.columns[name]
        for name in names.split() or table.columns
        if name not in without.split()
    ]
    columns = [
        c
        for c in wanted
        if any(row[c.name] is not None and (row[c.name] or c.name != "simulated") for row in rows)
    ]
    if not columns:
        return Markup()
    head = "".join(
        f'<th scope="col" class="{"n" * c.numeric}" title="{escape(c.meaning)}" '
        f'tabindex="0">{escape(c.heading)}</th>'
        for c in columns
    )
    body = []
    for row in rows:
        cells = []
        for column in columns:
            text = escape(cell_text(row[column.name], column.places))
            style = "n" if column.numeric else "long" if len(text) > 45 else ""
            if link and (target := link(column.name, row)):
                text = Markup('<a href="{}">{}</a>').format(target, text)
            if column.name in ("status", "severity") and text in ("rejected", "error", "warning"):
                style = text
            cells.append(f'<td class="{style}">{text}</td>' if style else f"<td>{text}</td>")
        body.append(f"<tr>{''.join(cells)}</tr>\n")
    return Markup(
        '<div class="scroll"><table '
        f'class="sortable"><thead><tr>{head}</tr></thead><tbody>\n{"".join(body)}</tbody></table></div>'
    )


def cell_text(value: object, places: int | None) -> str:
    if isinstance(value, bool):
        return "yes" if value else "no"
    if isinstance(value, float):
        return formatted(value, places)
    return "–" if value is None else str(value)


def problems(findings: Rows) -> Rows:
    """Errors, then warnings."""
    return where(findings, severity="error") + where(findings, severity="warning")
