import math

import pytest

from crackcost.inputs.tables import ledger_cells as read
from crackcost.inputs.tables.cells import CellError

READINGS = {
    read.year: {
        **dict.fromkeys(
            ["S47", "昭和47年", "昭47", "Ｓ４７．３", "S47. 3", "s.47", "1972", "1972.0", "1972/3/1"], 1972
        ),
        **dict.fromkeys(["1972年度", "197203", "19720301", "26359", "1972-03-01 00:00:00", "S47(1972)"], 1972),
        **{
            "S43(2005改修)": 1968,
            "H元": 1989,
            "平成元年": 1989,
            "R2": 2020,
            "T12": 1923,
            "S45・S52": 1970,
            "H1.3": 1989,
        },
    },
    read.storeys: {
        **dict.fromkeys(["3", "3.0", "３階", "3階建て", "3F", "地上3階", "3階一部4階", "地上3階 塔屋1階"], (3, 0)),
        **dict.fromkeys(
            ["地上3階地下1階", "地下1階、地上3階", "B1/3F", "-1/3", "3/1", "3F(B1)", "B1F-3F", "3階(地下1階)"], (3, 1)
        ),
        "平屋建": (1, 0),
    },
    read.structure: {
        **dict.fromkeys(
            ["RC", "R", "ＲＣ造", "鉄筋コンクリート造", "壁式RC", "WRC", "Reinforced concrete", "壁式"], "rc"
        ),
        **dict.fromkeys(
            ["RC一部S", "RC・S", "SRC", "鉄骨鉄筋コンクリート造", "鉄骨・鉄筋コンクリート造", "PC", "RS"], "like_rc"
        ),
        **dict.fromkeys(
            ["S", "S造", "S一部RC", "W", "木造", "軽量鉄骨造", "CB", "コンクリートブロック造", "timber"], "other"
        ),
    },
    read.is_index: {
        "0.45": 0.45,
        "0,45": 0.45,
        "0.32→0.75": 0.75,
        "X:0.52 Y:0.81": 0.52,
        "0.7以上": 0.7,
        "0.75(補強前0.32)": 0.75,
        "Is=0.71 q=0.5": 0.71,
    },
    read.retrofitted: {
        **dict.fromkeys(
            [
                "○",
                "済",
                "補強済",
                "H20",
                "2008",
                "yes",
                "●",
                "改修済み",
                "実施済",
                "改修済(問題なし)",
                "平成20年度補強済",
                "1",
            ],
            True,
        ),
        **dict.fromkeys(
            ["未", "不要", "未実施", "R9予定", "×", "no", "工事中", "診断済", "実施設計済", "未補強", "0"], False
        ),
    },
    read.use: {
        "校舎(普通教室)": "school",
        "市営住宅": "housing",
        "学校体育館": "other",
        "本庁舎": "office",
        "図書館": None,
    },
    read.degrees: {
        "37.5": 37.5,
        "37,5": 37.5,
        "37°30′36″": 37.51,
        "北緯37度30分": 37.5,
        "121.5W": -121.5,
        "-121.5": -121.5,
    },
}
REFUSED = {
    read.year: ["47", "S70", "H0", "old", "197", "2072"],
    read.storeys: ["0", "2.5", "41", "地下1階", "3～5", "many", "1/3"],
    read.structure: ["その他", "非木造", "1"],
    read.is_index: ["45", "0", "-0.3", "good"],
    read.retrofitted: ["maybe", "一部済", "解体済", "2090"],
    read.degrees: ["", "37°75′", "north"],
}


@pytest.mark.parametrize(
    ("parse", "text", "value"), [(p, t, v) for p, each in READINGS.items() for t, v in each.items()]
)
def test_a_cell_as_cities_write_it(parse, text, value):
    assert parse(text) == pytest.approx(value)


@pytest.mark.parametrize(("parse", "text"), [(parse, text) for parse, texts in REFUSED.items() for text in texts])
def test_a_doubtful_cell_is_refused(parse, text):
    with pytest.raises(CellError):
        parse(text)


def test_a_header_may_name_the_reign():
    assert read.year("47", "建築年(昭和)") == 1972


def test_a_building_without_a_diagnosis_has_no_is():
    assert math.isnan(read.is_index("未診断"))
