import io

import openpyxl
import pytest

from crackcost.outputs import reports
from crackcost.outputs.stock import stock
from crackcost.outputs.workbook import estimate_workbook
from studies import COLUMN, WALL, assess, drift, text_of

MEMBERS = [
    COLUMN | {"x_mm": 0, "y_mm": 0},
    WALL | {"x_mm": 3300, "y_mm": 0},
    WALL | {"member": "W2", "structural": "secondary", "x_mm": 3300, "y_mm": 4000},
    WALL | {"member": "W3", "structural": "no", "x_mm": 3300, "y_mm": 8000},
]


def test_documents_tell_the_walls_apart():
    results = assess(MEMBERS, drift(0.005))
    text = "".join(text_of(reports.building_report(results, "building", "ja").content).split())
    assert all(words in text for words in ("W1(x)壁", "W2(x)二次壁", "W3(x)非構造壁", "耐震壁の約半分の太さ"))
    book = openpyxl.load_workbook(io.BytesIO(estimate_workbook(results, "en")))
    (row,) = [row for sheet in book for row in sheet.values if "W2" in row]
    assert "secondary wall" in row


@pytest.mark.parametrize("responses", [None, drift(0.005)], ids=["survey alone", "with drifts"])
def test_a_look_at_secondary_walls_is_no_inspection_of_the_structure(responses):
    seen = [assess(MEMBERS, responses, survey=[{"member": name, "damage_class": 2}]) for name in ("W1", "W2", "W3")]
    assert [stock(results)["inspected"][0] for results in seen] == [True, False, False]
