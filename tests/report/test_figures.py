import io
from pathlib import Path
from xml.etree import ElementTree

import numpy as np
import pytest
from PIL import Image

from stressblock.report.figures.png import as_png
from stressblock.report.figures.render import render
from stressblock.report.figures.spec import STRAIN, STRESS, Figure, Panel
from stressblock.study.settings import Look


def line(path, height, simulated=False):
    panel = Panel("A curve", STRAIN, STRESS).add("line", [0, 0.002], [0, height], 0, f"_{height}")
    return Figure(path, "", f"Title {path}", "", [panel] * 2, simulated)


@pytest.mark.parametrize("file_format", ["png", "svg", "pdf"])
def test_a_figure_does_not_depend_on_those_drawn_before_it(tmp_path, file_format):
    look = Look(figures=file_format, dpi=80)
    render([line("a", 40), line("b", 90), line("c", 41), line("d", 40)], tmp_path / "many", look)
    render([line("d", 40)], tmp_path / "one", look)
    many, one = (
        Path(tmp_path, folder, f"plots/d.{file_format}").read_bytes() for folder in ("many", "one")
    )
    assert many == one != (tmp_path / f"many/plots/c.{file_format}").read_bytes()


@pytest.mark.parametrize("titles", [True, False])
def test_a_journals_figure_has_letters_one_legend_and_says_if_it_is_simulated(tmp_path, titles):
    render([line("a", 40, simulated=True)], tmp_path, Look(figures="svg", figure_titles=titles))
    texts = [
        text.strip() for text in ElementTree.parse(tmp_path / "plots/a.svg").getroot().itertext()
    ]
    assert ("Title a" in texts) == titles and texts.count("_40") == 1
    assert {"(a) A curve", "(b) A curve", "SIMULATED DATA"} <= {*texts}


@pytest.mark.parametrize("size", [(1, 1), (7, 13), (40, 64)])
def test_pillow_reads_a_png_back(size):
    pixels = np.random.default_rng(0).integers(0, 256, (*size, 4), dtype=np.uint8)
    image = Image.open(io.BytesIO(as_png(pixels, 300)))
    assert (np.asarray(image) == pixels[..., :3]).all()
    assert image.info["dpi"] == pytest.approx((300, 300), abs=0.01)
