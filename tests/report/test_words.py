import pytest

from stressblock.report.words import flat, prose, without_yaml


@pytest.mark.parametrize(
    ("message", "system", "shown"),
    [
        (
            "eps_u is null: see fc_mpa.",
            "si",
            "The ultimate strain εcu is not given: see the strength fc.",
        ),
        ("It gives 40 MPa and 31000 MPa.", "si", "It gives 40 MPa and 31 GPa."),
        ("From 6.895 to 68.95 MPa, at 25.4 mm.", "us", "From 1000 to 10000 psi, at 1 in."),
        ("That left 120 microstrain.", "si", "That left 0.00012."),
        ("'null 5 kN eps_u' is dead.", "us", "'null 5 kN eps_u' is dead."),
    ],
)
def test_a_finding_in_an_engineers_words_and_the_pages_units(message, system, shown):
    assert flat(prose(message, system)) == shown


def test_what_is_for_typing_is_code():
    pieces = prose("Set `mix` or gauge_length_mm. Such as:\nunits: {load: kN}", "us")
    assert [(p.kind, p.text) for p in pieces if p.kind != "text"] == [
        ("code", "mix"),
        ("code", "gauge_length_mm"),
        ("block", "units: {load: kN}"),
    ]
    assert without_yaml("It has no unit. Give it, such as:\nunits: {}") == "It has no unit."
