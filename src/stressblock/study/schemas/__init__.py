"""The pandera model of every table, by the table's name."""

from stressblock.study.layout import TABLES
from stressblock.study.schemas import blocks, calibration, laws, slabs, tests
from stressblock.study.schemas.model import Table

_CLASSES = {
    name.lower(): model
    for module in (tests, laws, blocks, calibration, slabs)
    for name, model in vars(module).items()
}
MODELS: dict[str, type[Table]] = {name: _CLASSES[name.replace("_", "")] for name in TABLES}
