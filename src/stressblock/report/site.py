"""Where a series' pages and its test report lie in results/."""

from dataclasses import dataclass

from stressblock.study.series import About

# With results/test-reports/ before it, a name stays under 120 characters.
_LONGEST_REPORT_NAME = 80


@dataclass(frozen=True)
class SeriesEntry:
    """`slugs` are its specimens' file names, and `checksums` those of its files, by path."""

    about: About
    source: str
    slugs: dict[str, str]
    checksums: dict[str, str | None]
    has_test_report: bool

    @property
    def page(self) -> str:
        return f"pages/series/{self.about.slug}.html"

    def page_of(self, specimen: str) -> str:
        return f"pages/series/{self.about.slug}/{self.slugs[specimen]}.html"

    @property
    def test_report(self) -> str:
        """It goes to a client, so it has the series' own name, which is a folder's already."""
        name = self.about.name
        fits = len(name) <= _LONGEST_REPORT_NAME and name.isprintable()
        return f"test-reports/{name if fits else self.about.slug}.pdf"
