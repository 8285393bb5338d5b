"""What a worker imports and builds before its first job, while Snakemake is still starting."""

import gc
import importlib

# Imports make no garbage, and the collector would walk them again and again.
gc.disable()
for _module in ("steps.job", "steps.reduce_series", "report.figures.render"):
    importlib.import_module(f"stressblock.{_module}")
importlib.import_module("lmfit")
for _name in importlib.import_module("stressblock.tables.names").TABLES:
    importlib.import_module("stressblock.tables.arrow").arrow_schema(_name)
gc.freeze()
gc.enable()
