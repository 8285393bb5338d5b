"""What all pages share: the templates, and tables as HTML. Every piece of text is escaped."""

import html
from collections.abc import Callable, Sequence
from dataclasses import dataclass
from functools import cache
from pathlib import Path
from typing import Any
from urllib.parse import quote

import jinja2
from markupsafe import Markup

from stressblock.core.files import public_file
from stressblock.core.finding_codes import SEVERITIES, STATUSES
from stressblock.core.text import counted
from stressblock.report.decision_words import decision_words, when
from stressblock.report.presentation import Column, Presented, Row, Rows, where
from stressblock.report.site import SeriesEntry
from stressblock.report.words import VERBATIM, Piece, flat, prose, symbols, without_yaml

TEMPLATES = Path(__file__).parent / "templates"
_TAGS = {"sub": "sub", "code": "code", "block": "pre"}
# Characters. Longer text wraps; a name or a number does not.
_LONG_TEXT = 36
# Flags that are worth a column only where one is raised.
_IF_TRUE = ("simulated", "above_cap", "held", "n_outside")


def _as_html(pieces: list[Piece]) -> str:
    return "".join(
        f"<{tag}>{html.escape(p.text)}</{tag}>"
        if (tag := _TAGS.get(p.kind))
        else html.escape(p.text)
        for p in pieces
    )


@cache
def environment(system: str, *more: Path) -> jinja2.Environment:
    """`more` are further folders of templates."""
    made = jinja2.Environment(
        loader=jinja2.FileSystemLoader([*more, TEMPLATES]),
        autoescape=True,
        undefined=jinja2.StrictUndefined,
        trim_blocks=True,
        lstrip_blocks=True,
        auto_reload=False,
    )
    filters: dict[str, Callable[..., list[Piece]]] = {
        "symbols": symbols,
        "prose": lambda text, code="": prose(text, system, code in VERBATIM),
        "decided": lambda row: decision_words(row, system),
    }
    for name, to_pieces in filters.items():
        made.filters[name] = lambda *given, f=to_pieces: Markup(_as_html(f(*given)))
    made.filters |= {"when": when, "counted": counted, "without_yaml": without_yaml}
    made.globals |= {"where": where, "STATUSES": STATUSES, "SEVERITIES": SEVERITIES}
    return made


@dataclass(frozen=True)
class Page:
    """What a template calls. `path` is from the results folder, and `series` are by name."""

    path: str
    system: str
    series: dict[str, SeriesEntry]
    tables: dict[str, Presented]
    # Columns that would say the same in every row of this page.
    hidden: Sequence[str] = ()

    @property
    def root(self) -> str:
        return "../" * self.path.count("/")

    def rows(self, name: str, **wanted: object) -> Rows:
        return where(self.tables[name].rows, **wanted)

    def link(self, column: str, row: Row) -> str | None:
        if not (one := self.series.get(row.get("series") or "")):
            return None
        if column == "specimen":
            return self.root + one.page_of(row[column]) if row[column] in one.slugs else None
        if column == "test_report":
            return self.root + quote(one.test_report) if one.has_test_report else None
        return self.root + one.page if column == "series" else None

    def table(
        self, name: str, columns: str = "", rows: Rows | None = None, without: str = ""
    ) -> Markup:
        """The `columns` (or all), parted by spaces or else commas, less those that are empty."""
        table = self.tables[name]
        rows = table.rows if rows is None else rows
        names = columns.split(", " if "," in columns else None) or table.columns
        shown = [
            table.columns[key]
            for key in names
            if key not in (*without.split(), *self.hidden)
            and any(row[key] is not None and (row[key] or key not in _IF_TRUE) for row in rows)
        ]
        if not shown:
            return Markup()
        head = "".join(_heading(column) for column in shown)
        body = "".join(
            f"<tr>{''.join(self._cell(table, row, column) for column in shown)}</tr>\n"
            for row in rows
        )
        return Markup(
            f'<div class="scroll"><table class="sortable"><thead><tr>{head}</tr></thead>'
            f"<tbody>\n{body}</tbody></table></div>"
        )

    def facts(self, name: str, row: Row, without: str = "") -> list[tuple[Markup, Markup]]:
        """One row, as a heading and a value for each column that it has."""
        table = self.tables[name]
        return [
            (Markup(_as_html(column.heading)), Markup(_as_html(table.cell(row, key))))
            for key, column in table.columns.items()
            if row[key] is not None and key not in (*without.split(), *self.hidden)
        ]

    def _cell(self, table: Presented, row: Row, column: Column) -> str:
        pieces = table.cell(row, column.name)
        if column.numeric:
            return f'<td class="n">{pieces[0].text}</td>'
        text = _as_html(pieces)
        if target := self.link(column.name, row):
            text = f'<a href="{html.escape(target)}">{text}</a>'
        style = "long" if len(flat(pieces)) > _LONG_TEXT else ""
        if column.name in ("status", "severity") and row[column.name] in (*STATUSES, *SEVERITIES):
            style = row[column.name]
        return f'<td class="{style}">{text}</td>' if style else f"<td>{text}</td>"

    def write(self, folder: Path, template: str, **content: Any) -> None:
        text = environment(self.system).get_template(template).render(page=self, **content)
        public_file(folder, self.path).write_text(
            text, encoding="utf-8", errors="backslashreplace", newline="\n"
        )


def _heading(column: Column) -> str:
    style = ' class="n"' * column.numeric
    return f'<th scope="col"{style} tabindex="0">{_as_html(column.heading)}</th>'
