"""Every family by its kinds. Those that others take as companions come first."""

from typing import Any

from stressblock.analysis.kinds import c_specimen, compression, member, slab
from stressblock.analysis.kinds.family import Family

FAMILIES: tuple[Family[Any], ...] = (
    compression.FAMILY,
    c_specimen.FAMILY,
    member.FAMILY,
    slab.FAMILY,
)
FAMILY_OF: dict[str | None, Family[Any]] = {
    kind: family for family in FAMILIES for kind in family.tables
}
RESULT_TABLES = tuple(dict.fromkeys(name for f in FAMILIES for name in f.tables.values()))
