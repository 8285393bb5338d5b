"""Makes the pictures of the docs from the example: `make docs`. Needs Chromium and pdftoppm."""

import re
import shutil
import subprocess
import sys
import tempfile
from pathlib import Path

from playwright.sync_api import sync_playwright

DOCS = Path(__file__).parent
STRESSBLOCK = [sys.executable, "-m", "stressblock"]
MIXES = ("M30", "M55")


def a_days_series(study: Path) -> None:
    """The example's cylinders of two mixes."""
    source, folder = DOCS.parent / "data/simulated-flexure", study / "data/day"
    folder.mkdir(parents=True)
    rows = ["specimen,kind,file,mix,diameter_mm,height_mm,cast_date,test_date"]
    for mix in MIXES:
        for path in sorted(source.glob(f"{mix}-[1-3].csv")):
            shutil.copy(path, folder)
            rows.append(f"{path.stem},cylinder,{path.name},{mix},100,200,2024-03-01,2024-03-29")
    (folder / "specimens.csv").write_text("\n".join(rows))
    (folder / "series.yaml").write_text("origin: simulated")


def review_page(study: Path) -> None:
    words = [*STRESSBLOCK, "review", study, "--no-browser"]
    with subprocess.Popen(words, stdout=subprocess.PIPE, text=True) as server:
        try:
            address = re.search(r"http://\S+/", server.stdout.readline())[0]
            with sync_playwright() as playwright:
                browser = playwright.chromium.launch(executable_path=shutil.which("chromium"))
                page = browser.new_page(viewport={"width": 1366, "height": 768})
                page.goto(address)
                page.wait_for_selector(".curve .trace")
                page.fill("#by", "")
                page.wait_for_timeout(2000)
                page.screenshot(path=DOCS / "review.png")
        finally:
            server.terminate()


if __name__ == "__main__":
    with tempfile.TemporaryDirectory() as scratch:
        study = Path(scratch, "my-study")
        a_days_series(study)
        subprocess.run([*STRESSBLOCK, "run", study], check=True)
        review_page(study)
        report = study / "results/test-reports/day.pdf"
        subprocess.run(
            ["pdftoppm", "-png", "-r", "80", "-singlefile", report, DOCS / "test-report"],
            check=True,
        )
        shutil.copy(study / "results/plots/proposal-pooled-normal.png", DOCS / "proposal.png")
