"""What every worker needs, imported and built once, while Snakemake is still starting."""

import gc
import importlib
import sys

# Imports make no garbage, and the collector would walk them again and again.
gc.disable()
# Pandera would load it wherever it is installed, only to offer made-up test data.
sys.modules.setdefault("hypothesis", None)  # type: ignore[arg-type]
for _module in ("job", "reduce_series"):
    importlib.import_module(f"stressblock.steps.{_module}")
for _name in importlib.import_module("stressblock.tables.names").TABLES:
    importlib.import_module("stressblock.tables.arrow").arrow_schema(_name)
gc.freeze()
gc.enable()
