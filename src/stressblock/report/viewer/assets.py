"""The scripts of the plots, in the order that a page loads them."""

import shutil
from importlib.util import find_spec
from pathlib import Path

from stressblock.core.files import public_file

SCRIPTS = ("plotly.min.js", "readings.js", "lanes.js", "curve.js", "viewer.js")


def script_path(name: str) -> Path:
    if name != SCRIPTS[0]:
        return Path(__file__).parent / name
    # Found without importing the package, of which nothing else is needed.
    if not ((spec := find_spec("plotly")) and spec.origin):
        raise ModuleNotFoundError("plotly is not installed. Install stressblock again.")
    return Path(spec.origin).parent / "package_data" / name


def copy_assets(public: Path) -> None:
    for name in SCRIPTS:
        shutil.copyfile(script_path(name), public_file(public, f"pages/scripts/{name}"))
