"""The columns that sheets may have, and how a heading is matched to one."""

import difflib
import re
from dataclasses import dataclass
from functools import lru_cache

from stressblock.core.text import squash
from stressblock.core.units import parse_unit, split_unit


@dataclass(frozen=True)
class SheetColumn:
    """`name` ends in the unit that values are converted to; `low` and `high` are what can exist."""

    stem: str
    meaning: str
    unit: str | None = None
    low: float = 0.0
    high: float = 0.0
    aliases: str = ""
    # Programs may read these as text in `specimens`, where any column goes that is not known. So
    # they stay there, and a cell that cannot be read is a warning and rejects nothing.
    also_text: bool = False
    text_aliases: str = ""

    @property
    def name(self) -> str:
        suffix = _SUFFIXES.get(self.unit or "", (self.unit or "").lower())
        return f"{self.stem}_{suffix}" if suffix else self.stem


_SUFFIXES = {
    "strain": "",
    "d": "days",
    "kg/m3": "kg_m3",
    "mm2/m": "mm2_per_m",
    "kNm/m": "knm_per_m",
    "mm4/m": "mm4_per_m",
}
_C = SheetColumn
# Two swapped letters leave five of six alike.
_ALIKE = 0.8

COMPRESSION_KINDS = ("cylinder", "cube", "prism")
MOST_FILES = 6
_FURTHER_FILES = tuple(
    column
    for n in range(2, MOST_FILES + 1)
    for column in (
        _C(f"file_{n}", "Another device's record of the same test", also_text=True),
        _C(
            f"file_{n}_offset",
            "What to add to its clock; if empty, it is found",
            "s",
            -1e10,
            1e10,
            also_text=True,
        ),
    )
)

_DECK = (
    _C("deck_depth", "Height of the deck's profile", "mm", 5, 400, "hp"),
    _C("e", "Height of the deck's centroid above its underside", "mm", 1, 400),
    _C("ep", "Height of the deck's plastic neutral axis", "mm", 0, 400),
    _C("fyp", "The deck's yield strength", "MPa", 100, 1000),
    _C("rib_width", "Mean width of a concrete rib (the least, if re-entrant)", "mm", 5, 1000),
    _C("rib_spacing", "Distance between ribs", "mm", 20, 2000),
    _C("span", "Span between supports", "mm", 300, 20_000),
    _C("concrete", "Class: `normal` (default), `lightweight` or any other"),
    _C("exclude", "A reason to keep the row out of every statistic", aliases="excluded"),
    _C("density", "Density of the concrete", "kg/m3", 200, 8000),
)

SPECIMEN_COLUMNS = (
    _C(
        "specimen",
        "Name, unique in its series",
        aliases="name id specimenid specimenname specimenno sample sampleid probe prüfkörper "
        "éprouvette probeta 试件 供試体",
    ),
    _C(
        "kind",
        "`cylinder` (cores too), `cube`, `prism`, `c-specimen`, `beam`, `column` or `slab`",
        aliases="type specimentype art",
    ),
    _C(
        "file",
        "Path from the series folder; empty for reported results",
        aliases="filename path datei fichier archivo",
    ),
    _C("record", "Which specimen in the file (from 1), or which sheet"),
    _C("mix", "Companions share a mix", aliases="mixid mischung"),
    _C(
        "age",
        "Companions share an age too; in days unless a unit is given",
        "d",
        0,
        100_000,
        "alter âge edad età idade wiek yaş возраст 재령 材齢 龄期 testage ageattest",
        True,
    ),
    _C(
        "cast_date",
        "With `test_date`, gives the age",
        aliases="datecast castingdate dateofcasting cast caston herstelldatum betonierdatum",
        also_text=True,
    ),
    _C(
        "test_date",
        "As 2024-03-19, or in any form that is not ambiguous",
        aliases="datetested testingdate dateoftest dateoftesting tested testedon prüfdatum",
        also_text=True,
    ),
    *_FURTHER_FILES,
    _C(
        "diameter",
        "Cylinders",
        "mm",
        10,
        2000,
        "dia durchmesser diamètre diámetro 直径",
        text_aliases="ø φ diam d1 dia1 diameter1 durchmesser1",
    ),
    _C(
        "diameter_2",
        "A second measured diameter; the mean is used",
        "mm",
        10,
        2000,
        "d2 dia2 durchmesser2",
        True,
    ),
    _C("diameter_3", "A third", "mm", 10, 2000, "d3 dia3 durchmesser3", True),
    _C(
        "height",
        "Cylinders, cubes and prisms",
        "mm",
        10,
        5000,
        "length höhe länge hauteur altura 高度 高さ",
    ),
    _C(
        "gauge_length",
        "Turns gauge readings that are lengths into strain",
        "mm",
        1,
        5000,
        "gagelength messlänge",
    ),
    _C("lateral_gauge_length", "The same for lateral gauges, if it differs", "mm", 1, 10_000),
    _C(
        "width", "Cubes, prisms, members and slabs; b of a C-specimen", "mm", 10, 10_000, "b breite"
    ),
    _C(
        "depth",
        "Cubes and prisms; c of a C-specimen; the overall depth of a member or slab",
        "mm",
        10,
        5000,
        "c ht",
    ),
    _C("mass", "Gives the density", "kg", 0.005, 50_000, "masse weight"),
    _C("a1", "Lever arm of P1 from the neutral face", "mm", 0, 5000),
    _C("a2", "Lever arm of P2 from the neutral face", "mm", 1, 20_000),
    _C(
        "arm_weight",
        "What a C-specimen carried besides P1 and P2 when its channels were zeroed",
        "kN",
        0,
        100,
        also_text=True,
    ),
    _C(
        "arm_weight_lever",
        "Its lever arm from the neutral face",
        "mm",
        -5000,
        20_000,
        also_text=True,
    ),
    _C(
        "fc",
        "Cylinder strength: a companion's, or the reported result",
        "MPa",
        0.5,
        1000,
        "fccylinder fcm",
    ),
    _C("fc_se", "Standard error of a C-specimen's `fc_mpa`", "MPa", 0, 100),
    _C("fc_cube", "Cube strength: a companion's, or the reported result", "MPa", 0.5, 1000, "fcu"),
    _C(
        "strength",
        "Stands for a cylinder's or prism's `fc_mpa`, or a cube's `fc_cube_mpa`",
        "MPa",
        0.5,
        1000,
        "compressivestrength compstrength druckfestigkeit festigkeit résistance resistencia",
        True,
    ),
    _C(
        "specified_strength",
        "What a test report compares the mean strength with",
        "MPa",
        0.5,
        1000,
        "specified fcspecified requiredstrength designstrength",
        True,
    ),
    _C(
        "fracture",
        "Its type, in your own words or numbers, for the test report",
        aliases="fracturetype typeoffracture fracturepattern breaktype typeofbreak failuretype "
        "typeoffailure bruchbild bruchtyp",
        also_text=True,
    ),
    _C(
        "laboratory",
        "Who tested it; by default, the series",
        aliases="lab labor laboratoire laboratorio",
        also_text=True,
    ),
    _C(
        "peak_load",
        "Reported result",
        "kN",
        0.01,
        1e6,
        text_aliases="maxload maximumload maxforce maximumforce peakforce ultimateload "
        "breakingload crushingload loadatfailure pmax fmax bruchlast höchstlast höchstkraft",
    ),
    _C("eps_peak", "Reported strain at peak", "strain", 1e-5, 0.1),
    _C("eps_u", "Reported ultimate strain", "strain", 1e-5, 0.2),
    _C("modulus", "Reported modulus", "MPa", 100, 500_000),
    _C("modulus_cyclic", "Reported cyclic modulus", "MPa", 100, 500_000),
    _C("poisson", "Reported Poisson's ratio", "", 0, 0.5),
    _C("k1k3", "Reported factor", "", 0.05, 2),
    _C("k2", "Reported factor", "", 0.1, 0.8),
    _C("k3", "Reported factor", "", 0.1, 2.5),
    _C("k1", "Reported factor", "", 0.1, 1),
    _C("k2_over_k1k3", "Reported factor", "", 0.05, 5, "k2k1k3"),
    _C("effective_depth", "Beams", "mm", 10, 10_000),
    _C("as", "A beam's tension steel", "mm2", 1, 1e6),
    _C(
        "steel",
        "A member's layers from the compressed face: `402 mm2 @ 40 mm; 402 mm2 @ 360 mm`",
        also_text=True,
    ),
    _C("fy", "Its yield strength", "MPa", 100, 2500),
    _C("moment", "A member's tested moment, about mid-depth", "kNm", 0.001, 1e6),
    _C(
        "axial",
        "A column's axial load at failure, compression positive",
        "kN",
        -1e6,
        1e6,
        "axialload axialforce",
        True,
    ),
    _C(
        "eccentricity",
        "Of that load from mid-depth, with any deflection",
        "mm",
        0,
        1e5,
        also_text=True,
    ),
    _C("neutral_axis", "A beam's neutral-axis depth at failure", "mm", 1, 10_000),
    _C("group", "Slabs of one shear span; by default they are grouped by it"),
    _C("dp", "A slab's depth to the deck's centroid", "mm", 20, 1000),
    _C("ap", "The deck's area over the slab's width", "mm2", 10, 100_000),
    _C("shear_span", "Slabs", "mm", 50, 10_000, "ls"),
    _C("failure_load", "A slab's whole load at failure, with self-weight", "kN", 0.1, 10_000),
    _C("slip_load", "Its whole load at an end slip of 0.1 mm", "kN", 0.01, 10_000),
    _C("self_weight", "Added to the loads of a slab's record", "kN", 0, 1000),
    _C("failure_mode", "`bond`, `bending` or `vertical shear`, as observed"),
    _C(
        "preload_cycles", "Load cycles before a slab's test; 0 for none", "", 0, 1e8, also_text=True
    ),
    _C("preload", "Their upper load", "kN", 0, 10_000, also_text=True),
    _C("overhang", "The slab's length beyond the support", "mm", 0, 2000),
    _C("mpa", "The bare deck's plastic moment over the slab's width", "kNm", 0.01, 1000),
    *_DECK,
)

DESIGN_COLUMNS = (
    _C("design", "Name, unique in its series", aliases="name id"),
    _C("depth", "The slab's overall depth", "mm", 30, 1000, "ht"),
    _C("ap", "The deck's effective area", "mm2/m", 100, 10_000),
    _C("mpa", "The bare deck's characteristic plastic moment", "kNm/m", 0.1, 500),
    _C("ip", "The bare deck's second moment of area", "mm4/m", 1e3, 1e9),
    _C("fck", "Characteristic cylinder strength", "MPa", 8, 150),
    _C(
        "fck_cube",
        "Characteristic cube strength; by default from the Eurocode's classes",
        "MPa",
        10,
        170,
    ),
    _C("imposed", "Uniform imposed load", "kPa", 0, 200),
    _C("finishes", "Permanent load besides the slab's own weight", "kPa", 0, 100),
    _C("point_loads", "Imposed, on a metre's width: `10 kN @ 1.2 m; 5 kN @ 2 m`"),
    _C("propped", "`no` (default), `yes` for one row of props, or their number"),
    _C("tested_series", "The series whose m, k and shear strength apply"),
    _C("mk_method", "Which of its lines; `two_groups` if there is one, else `reduced_regression`"),
    _C("m", "Given in place of a tested series", "MPa", 0, 2000),
    _C("k", "Given in place of a tested series", "MPa", -2, 5),
    _C("tau_u_rk", "Characteristic longitudinal shear strength", "MPa", 0.001, 5),
    _C("mesh", "Crack-control steel above the deck", "mm2/m", 1, 10_000),
    _C("fire", "The fire rating asked for; 60 by default", "min", 1, 480),
    _C(
        "fire_thickness",
        "The depth above the deck that its maker gives for that rating",
        "mm",
        10,
        500,
    ),
    *_DECK,
)


@dataclass(frozen=True)
class Heading:
    """`factor` converts a cell to the column's unit; None if the heading has no unit."""

    column: SheetColumn
    factor: float | None
    also_text: bool = False


def unit_factor(column: SheetColumn, text: str) -> float | None:
    """The factor from the unit `text` to the column's, if it fits."""
    if not column.unit:
        return 1.0 if text.strip("()[] ") in ("", "-", "1") else None
    own = parse_unit(column.unit)
    given = parse_unit(text, own.dimension) if own else None
    return given.factor / own.factor if given and own else None


@lru_cache(maxsize=4096)
def match_heading(text: str, designs: bool) -> Heading | None:
    """The column that `Diameter (mm)`, `diameter_in` or `DIAMETER` means, if any."""
    stems = _stems(designs)

    def heading(stem: str, factor: float | None) -> Heading:
        column = stems[squash(stem)]
        as_text = squash(stem) in map(squash, column.text_aliases.split())
        return Heading(column, factor, column.also_text or as_text)

    text = text.replace("⌀", "ø")
    text = text.strip().rstrip(":*").strip()
    if (column := stems.get(squash(text))) and not re.search("[%‰]", text):
        return heading(text, 1.0 if column.unit in (None, "", "strain", "d") else None)
    for gap in reversed(
        list(
            re.finditer(r"[\s_/,.-]+(?:in\s+(?=\w))?|(?=[(\[（])|(?<=[a-z])(?=[A-Z%‰])", text[:80])
        )
    ):
        column, unit = stems.get(squash(text[: gap.start()])), text[gap.end() :]
        if column and column.unit is not None and (factor := unit_factor(column, unit)):
            return heading(text[: gap.start()], factor)
    return None


@lru_cache(maxsize=2)
def _stems(designs: bool) -> dict[str, SheetColumn]:
    columns = DESIGN_COLUMNS if designs else SPECIMEN_COLUMNS
    return {
        squash(name): c
        for c in columns
        for name in (c.stem, *c.aliases.split(), *c.text_aliases.split())
    }


def near_miss(text: str, designs: bool) -> SheetColumn | None:
    """The column that a heading would be, but for a slip of the pen or a wrong unit."""
    stems = {squash(c.stem): c for c in (DESIGN_COLUMNS if designs else SPECIMEN_COLUMNS)}
    for guess in (squash(split_unit(text)[0]), squash(re.sub(r"[_(\[][^_(\[]*$", "", text))):
        for stem in difflib.get_close_matches(guess, stems, 1, _ALIKE):
            # Another number, or a word for something else, is no slip.
            if re.sub(r"\D", "", stem) == re.sub(r"\D", "", guess) and stem[0] == guess[0]:
                return stems[stem]
    return None
