"""How long the review page takes to answer, in Chromium: `python -m benchmarks.review`."""

import re
import shutil
import statistics
import subprocess
import sys
import tempfile
import time
from collections.abc import Callable
from pathlib import Path

from playwright.sync_api import Page, expect, sync_playwright

from benchmarks.archive import study_of
from benchmarks.measure import machine

REPEATS = 3


def seconds(act: Callable[[], object]) -> float:
    start = time.perf_counter()
    act()
    return time.perf_counter() - start


def answers(page: Page, address: str) -> list[float]:
    """Opening the specimen; a decision until its results show; and a zoom until it is drawn."""

    def show() -> None:
        page.goto(address)
        page.wait_for_selector(".curve .trace")

    def decide() -> None:
        page.get_by_role("button", name="Leave out", exact=True).first.click()
        page.wait_for_selector("#decisions li")

    def zoom() -> None:
        before, box = page.inner_text(".bar .quiet"), page.locator(".nsewdrag").first.bounding_box()
        page.mouse.move(box["x"] + 0.3 * box["width"], box["y"] + 60)
        page.mouse.down()
        page.mouse.move(box["x"] + 0.6 * box["width"], box["y"] + 60)
        page.mouse.up()
        page.wait_for_function(
            "was => document.querySelector('.bar .quiet').innerText != was", arg=before
        )

    opened, decided = seconds(show), []
    for _ in range(REPEATS):
        decided.append(seconds(decide))
        page.click("#undo")
        expect(page.locator("#decisions li")).to_have_count(0, timeout=30_000)
    page.evaluate("scrollTo(0, 0)")
    page.locator(".bar").scroll_into_view_if_needed()
    zoomed = [seconds(zoom) for _ in range(REPEATS)]
    return [opened, statistics.median(decided), statistics.median(zoomed)]


def main() -> None:
    print(machine())
    print("| rows | opening, s | a decision, s | a zoom, s |\n|---|---|---|---|")
    for rows in (10_000, 1_000_000):
        with tempfile.TemporaryDirectory() as folder, sync_playwright() as playwright:
            study = study_of(Path(folder), 1, 1, rows)
            words = [sys.executable, "-m", "stressblock", "review", study, "--no-browser"]
            browser = playwright.chromium.launch(executable_path=shutil.which("chromium"))
            page = browser.new_page(viewport={"width": 1366, "height": 768}, bypass_csp=True)
            with subprocess.Popen(words, stdout=subprocess.PIPE, text=True) as server:
                try:
                    times = answers(page, re.search(r"http://\S+/", server.stdout.readline())[0])
                finally:
                    server.terminate()
        print(f"| {rows:,} | {' | '.join(f'{one:.2f}' for one in times)} |")


if __name__ == "__main__":
    main()
