"""What a worker imports before its first job."""

import gc
import importlib

from stressblock.tables.arrow import arrow_schema
from stressblock.tables.names import TABLES

for _module in ("steps.job", "steps.reduce_series", "report.figures.render"):
    importlib.import_module(f"stressblock.{_module}")
for _name in TABLES:
    arrow_schema(_name)
# The collector need not walk the libraries again and again.
gc.freeze()
