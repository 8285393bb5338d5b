"""The sheet that the workbook opens on: the counts, the means, and a table of contents."""

from typing import Any

from stressblock.core.finding_codes import STATUSES
from stressblock.report.presentation import Presented
from stressblock.report.words import flat
from stressblock.report.workbook.cells import Cells

# More would push the table of contents out of sight. The sheet `mixes` has them all.
_MOST_MEANS = 40


class Summary:
    def __init__(self, cells: Cells) -> None:
        self._cells, self._line = cells, 0
        self._sheet = sheet = cells.book.add_worksheet("summary")
        sheet.set_column(0, 0, 24)
        sheet.set_column(1, 12, 13)
        sheet.hide_gridlines(2)
        sheet.set_landscape()
        sheet.fit_to_pages(1, 0)

    def write(
        self,
        title: str,
        specimens: list[dict[str, Any]],
        means: dict[str, Presented],
        contents: list[tuple[str, str]],
    ) -> None:
        """`means` are by heading, and `contents` has each table's name and what it holds."""
        self._say(title, bold=True, font_size=16)
        statuses = [row["status"] for row in specimens]
        counts = (f"{statuses.count(status)} {word}" for status, word in STATUSES.items())
        self._say(f"Specimens: {', '.join(counts)}.")
        if "warning" in statuses:
            text = "Doubtful specimens count in the means. The sheet 'findings' has their warnings."
            self._say(text, font_color="#8A5300")
        if any(row["origin"] == "simulated" for row in specimens):
            text = "SIMULATED DATA: rows that are marked so describe no real concrete."
            self._say(text, bold=True, font_color="#B3261E")
        for heading, table in means.items():
            if table.rows:
                more = f": the first {_MOST_MEANS}" * (len(table.rows) > _MOST_MEANS)
                self._heading(heading + more)
                self._table(table)
        self._heading("Contents")
        for name, meaning in contents:
            if self._cells.book.get_worksheet_by_name(name):
                self._sheet.write_url(self._line, 0, f"internal:'{name}'!A1", string=name)
            else:
                self._sheet.write_string(self._line, 0, name)
            self._sheet.write_string(self._line, 1, meaning.replace("`", "'"))
            self._line += 1

    def _say(self, text: str, **look: object) -> None:
        self._sheet.write_string(self._line, 0, text, self._cells.book.add_format(look))
        self._line += 1

    def _heading(self, text: str) -> None:
        self._line += 1
        self._say(text, bold=True, font_size=12)

    def _table(self, table: Presented) -> None:
        rows = table.rows[:_MOST_MEANS]
        columns = [c for name, c in table.columns.items() if any(row[name] for row in rows)]
        self._sheet.set_row(self._line, 48)
        for index, column in enumerate(columns):
            self._sheet.write_string(self._line, index, flat(column.heading), self._cells.head)
        for line, row in enumerate(rows, self._line + 1):
            for index, column in enumerate(columns):
                value = row[column.name] if column.numeric else flat(table.cell(row, column.name))
                self._cells.write(self._sheet, line, index, value, column.places)
        self._line += len(rows) + 1
