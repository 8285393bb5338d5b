import re

import pytest

from stressblock.tables import arrow
from stressblock.tables.names import TABLES


@pytest.mark.parametrize("name", TABLES)
def test_every_column_has_words_for_a_page(name):
    for field in arrow.arrow_schema(name):
        label = field.metadata[b"label"].decode()
        assert label and field.metadata[b"description"]
        assert not re.search(r"_(?!\{)|`|\b(eps|fc|mpa)\b", label)


def test_an_impossible_row_is_named_and_an_unknown_column_is_a_mistake():
    key = {"series": "s", "origin": "measured", "concrete": "normal", "kind": "cylinder"}
    rows = [key | {"specimen": name, "fc_mpa": fc} for name, fc in (("a", 40.0), ("b", -1.0))]
    assert arrow.violations("cylinders", arrow.build("cylinders", rows)) == {1: "fc_mpa is -1.0"}
    with pytest.raises(KeyError, match="strength"):
        arrow.build("cylinders", [{"strength": 1}])
