"""From a testing machine's files to the constants of the concrete stress block.

The names in `__all__` are the public API; every submodule is internal. They are imported on
first use, so that the command and the workflow's steps load only what they need.
"""

import importlib
from typing import TYPE_CHECKING

if TYPE_CHECKING:
    from stressblock.api import CSpecimenResult, fit_law, reduce_c_specimen, reduce_cylinder
    from stressblock.blocks.codes import CODES, CodeBlock, code_block
    from stressblock.blocks.equivalent import Block, block_from_curve
    from stressblock.blocks.profiles import circle, rectangle, tee, trapezoid, triangle
    from stressblock.blocks.strain_ratio import strain_ratio_block
    from stressblock.blocks.two_strain import two_strain_block
    from stressblock.core.curve import Curve
    from stressblock.core.findings import Finding, InputError
    from stressblock.laws.catalogue import LAWS, get_law
    from stressblock.laws.export import (
        law_table,
        to_abaqus,
        to_concreteproperties,
        to_opensees,
        to_structuralcodes,
    )
    from stressblock.laws.fitting import Fit
    from stressblock.laws.law import Law, NoPrediction
    from stressblock.records.reading import read_records
    from stressblock.records.record import Channel, Record
    from stressblock.specimens.cylinder import CylinderResult
    from stressblock.tables.stored import load_results

_HOMES = {
    "api": "CSpecimenResult fit_law reduce_c_specimen reduce_cylinder",
    "blocks.codes": "CODES CodeBlock code_block",
    "blocks.equivalent": "Block block_from_curve",
    "blocks.profiles": "circle rectangle tee trapezoid triangle",
    "blocks.strain_ratio": "strain_ratio_block",
    "blocks.two_strain": "two_strain_block",
    "core.curve": "Curve",
    "core.findings": "Finding InputError",
    "laws.catalogue": "LAWS get_law",
    "laws.export": "law_table to_abaqus to_concreteproperties to_opensees to_structuralcodes",
    "laws.fitting": "Fit",
    "laws.law": "Law NoPrediction",
    "records.reading": "read_records",
    "records.record": "Channel Record",
    "specimens.cylinder": "CylinderResult",
    "tables.stored": "load_results",
}

__all__ = [
    "CODES",
    "LAWS",
    "Block",
    "CSpecimenResult",
    "Channel",
    "CodeBlock",
    "Curve",
    "CylinderResult",
    "Finding",
    "Fit",
    "InputError",
    "Law",
    "NoPrediction",
    "Record",
    "block_from_curve",
    "circle",
    "code_block",
    "fit_law",
    "get_law",
    "law_table",
    "load_results",
    "read_records",
    "rectangle",
    "reduce_c_specimen",
    "reduce_cylinder",
    "strain_ratio_block",
    "tee",
    "to_abaqus",
    "to_concreteproperties",
    "to_opensees",
    "to_structuralcodes",
    "trapezoid",
    "triangle",
    "two_strain_block",
]


def __getattr__(name: str) -> object:
    for module, names in _HOMES.items():
        if name in names.split():
            return getattr(importlib.import_module(f"stressblock.{module}"), name)
    raise AttributeError(f"module 'stressblock' has no attribute '{name}'")


def __dir__() -> list[str]:
    return __all__
