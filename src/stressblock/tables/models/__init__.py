"""The pandera model of every table, by the table's name."""

from stressblock.tables.models import blocks, calibration, laws, slabs, specimens
from stressblock.tables.models.base import Table
from stressblock.tables.names import TABLES

_CLASSES = {
    name.lower(): model
    for module in (specimens, laws, blocks, calibration, slabs)
    for name, model in vars(module).items()
}
MODELS: dict[str, type[Table]] = {name: _CLASSES[name.replace("_", "")] for name in TABLES}
