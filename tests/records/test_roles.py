import pytest

from stressblock.core.units import split_unit
from stressblock.records.roles import guess_role

HEADINGS = {
    "time": "Elapsed time (s); Laufzeit [s]; Temps (s); Tiempo (min); 时间(s); 時間 (sec); t "
    "(s); time_s",
    "load": "Axial Force (kN); Standardkraft [N]; Effort (daN); Fuerza (kgf); 载荷(kN); "
    "試験力 (N); F "
    "(kN); LoadCell_lbf; Shear load (kN); Schubkraft (kN)",
    "stress": "Stress (MPa); Spannung N/mm²; Contrainte (MPa); Esfuerzo (kg/cm2); 应力 (MPa); "
    "応力 (N/mm2)",
    "axial": "Compressive strain (%); Längsdehnung (µm/m); Déformation longitudinale (µm/m); "
    "Deformación axial (mm/mm); 轴向应变 (με); 縦ひずみ (μST); Extensometer 1 (mm); SG2 (ue)",
    "lateral": "Hoop strain (%); Querdehnung (‰); Déformation transversale (µm/m); Deformación "
    "lateral "
    "(%); 横向应变 (με); 横ひずみ (%)",
    "platen": "Crosshead (mm); Axial Displacement (in); Kolbenweg (mm); Déplacement traverse (mm); "
    "Desplazamiento (mm); 横梁位移 (mm); ストローク (mm); Platen LVDT (mm)",
    "p1": "P1 (kN); Major load (kip); p1_kn",
    "p2": "Load P2 (kN); Minor load (kN)",
    "neutral": "Neutral face strain (µε); neutral_1_microstrain",
    "mid": "Mid-depth strain (µε)",
    "deflection": "Deflection (mm); Durchbiegung (mm)",
    "slip": "End slip (mm); Endschlupf (mm); Shear slip (mm)",
    None: "Load set point (kN); Kraft Sollwert (kN); Consigne force (kN); Carga consigna (kN); "
    "荷载设定 (kN); 目標荷重 (kN); Force Command (kN); LoadSetpoint (kN); Peak load (kN); "
    "Load rate "
    "(kN/s); Strain (crosshead) (%); Humidity (%); Oil pressure (MPa); Ch 3 (mm); "
    "Shear strain (µε); Theoretical strain (%)",
}


@pytest.mark.parametrize(
    ("role", "heading"), [(role, h) for role, text in HEADINGS.items() for h in text.split("; ")]
)
def test_roles(role, heading):
    assert guess_role(*split_unit(heading)) == role
