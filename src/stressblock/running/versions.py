"""Which program made a result."""

import hashlib
import platform
from importlib import metadata
from pathlib import Path

_LIBRARIES = (
    "snakemake",
    "numpy",
    "scipy",
    "pandas",
    "pandera",
    "pyarrow",
    "lmfit",
    "matplotlib",
    "python-calamine",
    "nptdms",
    "jinja2",
    "xlsxwriter",
    "plotly",
    "typst",
)
_SOURCES = (".py", ".html", ".css", ".js", ".typ", ".csv")


def versions() -> dict[str, str]:
    """`source` tells apart two states of the code that share a version number."""
    package, source = Path(__file__).parents[1], hashlib.sha256()
    for path in sorted(package.rglob("*")):
        name = path.relative_to(package)
        if path.suffix in _SOURCES and name.parts[0] != "shipped":
            source.update(name.as_posix().encode() + path.read_bytes())
    own = {
        "stressblock": metadata.version("stressblock"),
        "source": source.hexdigest()[:16],
        "python": platform.python_version(),
    }
    return own | {name: metadata.version(name) for name in _LIBRARIES}
