"""Writing cells. Text is always written as text, never as a formula, number or link."""

from typing import Any

from stressblock.report.display import decimals

# More decimal places than this read better as a power of ten.
_MOST_PLACES = 7


class Cells:
    def __init__(self, book: Any) -> None:
        self.book, self._formats = book, dict[int, Any]()
        self.head = book.add_format(
            {"bold": True, "text_wrap": True, "valign": "top", "bg_color": "#E8EEF4"}
        )

    def write(self, sheet: Any, line: int, column: int, value: object, places: int | None) -> None:
        """Without `places`, a number has its own."""
        if isinstance(value, bool):
            sheet.write_string(line, column, "yes" if value else "no")
        elif isinstance(value, int | float):
            places = decimals(value) if places is None else places
            sheet.write_number(line, column, value, self._format(places))
        elif value is not None:
            sheet.write_string(line, column, value)

    def _format(self, places: int) -> Any:
        if places not in self._formats:
            pattern = "0.000E+00" if places > _MOST_PLACES else f"{0:.{places}f}"
            self._formats[places] = self.book.add_format({"num_format": pattern})
        return self._formats[places]
