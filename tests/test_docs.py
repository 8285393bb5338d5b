import doctest
import re
import runpy

import pytest
from support import ROOT, command

import stressblock.api
from stressblock.study.series import SeriesSettings
from stressblock.study.settings import Settings
from stressblock.study.yaml_files import read_yaml

PAGES = [ROOT / "README.md", *sorted((ROOT / "docs").glob("*.md"))]


def test_the_generated_parts_are_current():
    regenerated = runpy.run_path(str(ROOT / "docs/generate.py"))["regenerated"]
    stale = [
        page.name
        for page in PAGES
        if regenerated(page.read_text("utf-8")) != page.read_text("utf-8")
    ]
    assert not stale, "run `make docs`"


@pytest.mark.parametrize("page", PAGES, ids=lambda page: page.name)
def test_links_and_settings_in_the_docs(page, tmp_path):

    text = page.read_text("utf-8")
    assert all((page.parent / target).exists() for target in re.findall(r"\]\(([^)#]+)", text))
    for example in re.findall(r"(?s)```yaml\n(.*?)```", text):
        (tmp_path / "example.yaml").write_text(example, "utf-8")
        content = read_yaml(tmp_path / "example.yaml", "")[0]
        (Settings if content.keys() <= Settings.model_fields.keys() else SeriesSettings)(**content)


def test_the_examples_in_the_docstrings():
    result = doctest.testmod(stressblock.api)
    assert result.attempted and not result.failed


def test_the_example_and_the_python_page(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    command("init", ".", "--example")
    assert sum(path.stat().st_size for path in tmp_path.rglob("*")) < 2e6
    done = command("run")
    assert done.returncode == 0 and "46 sound" in done.stdout
    examples = re.findall(r"(?s)```python\n(.*?)```", (ROOT / "docs/python.md").read_text("utf-8"))
    assert examples
    exec("\n".join(examples), {})
