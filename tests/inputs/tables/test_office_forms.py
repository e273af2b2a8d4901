"""One study, written in the forms that offices use. Each gives the clean total, or a fault that names its cause."""

import copy
import csv
import tempfile
from functools import cache
from pathlib import Path

import pytest
import xlsxwriter
from hypothesis import given, settings
from hypothesis import strategies as st

import crackcost
from crackcost.errors import InputError
from studies import BEAM, CASES, COLUMN, WALL, assess, drift, write_study

CLEAN = CASES / "tables" / "clean"
JAPANESE = {
    "member": "符号",
    "storey": "階",
    "kind": "種別",
    "direction": "方向",
    "count": "箇所数",
    "width_mm": "幅",
    "depth_mm": "せい",
    "length_mm": "内法長さ",
    "axial_kn": "軸力",
    "peak_drift": "最大層間変形角",
    "residual_drift": "残留変形角",
}
SYMBOLS = {"width_mm": "b", "depth_mm": "D", "length_mm": "L"}


@cache
def clean_total():
    return crackcost.assess(CLEAN).buildings["total_cost"][0]


class Draft:
    """The clean study as rows by column name, with a unit for each column that is no longer in its own."""

    def __init__(self):
        self.tables = {file.stem: list(csv.DictReader(file.read_text().splitlines())) for file in CLEAN.glob("*.csv")}
        self.units, self.formats = {}, {}

    def change(self, column, change):
        for row in (row for rows in self.tables.values() for row in rows if row.get(column)):
            row[column] = change(row[column])


def centimetres(draft):
    for column in SYMBOLS:
        draft.change(column, lambda mm: float(mm) / 10)
        draft.units[column] = "cm"


def drifts_in(unit, per_cent, cell_format=None):
    def form(draft):
        for column in ("peak_drift", "residual_drift"):
            draft.change(column, lambda text: round(float(text.strip("%")) * per_cent, 9))
            draft.units[column], draft.formats[column] = unit, cell_format

    return form


def floors(first, second):
    return lambda draft: draft.change("storey", {"1": first, "2": second}.get)


def trade_words(draft):
    draft.change("direction", {"x": "桁行", "y": "張間", "xy": "両方向"}.get)
    draft.change("kind", {"column": "柱", "beam": "大梁", "wall": "耐震壁"}.get)


def dittos(mark):
    def form(draft):
        for rows in draft.tables.values():
            for above, row in zip(copy.deepcopy(rows), rows[1:], strict=False):
                row |= {column: mark for column, cell in row.items() if cell != "" and cell == above[column]}

    return form


CELL_FORMS = [
    {"as mm": lambda draft: None, "centimetres": centimetres},
    {
        "as typed": lambda draft: None,
        "per cent": drifts_in("%", 1),
        "milliradians": drifts_in("×10⁻³rad", 10),
        "per cent twice": drifts_in("%", 0.01, "0.00%"),
        "a per cent sign in the format": drifts_in("rad", 1, '0.00"%"'),
    },
    {
        "numbers": lambda draft: None,
        "basement": floors("B1F", "1F"),
        "two basements": floors("地下2階", "地下一階"),
        "ground floor": floors("GF", "1"),
        "penthouse": floors("一階", "PH"),
    },
    {"own marks": lambda draft: None, "same marks": lambda draft: draft.change("member", lambda name: name[1:])},
    {"our words": lambda draft: None, "trade words": trade_words},
    {"in full": lambda draft: None, "〃": dittos("〃"), "同上": dittos("同上")},
]


def header_rows(form, columns, units):
    english = [column.removesuffix("_mm") if column in units else column for column in columns]
    japanese = [JAPANESE.get(column, name) for column, name in zip(columns, english, strict=True)]
    brackets = [f"({units[column]})" if column in units else "" for column in columns]
    symbols = [SYMBOLS.get(column, "") for column in columns]

    def joined(*parts):
        return ["".join(texts) for texts in zip(*parts, strict=True)]

    is_size = [column in SYMBOLS for column in columns]
    return {
        "one row": [joined(english, brackets)],
        "unit row": [japanese, brackets],
        "symbols": [joined(japanese, symbols, brackets)],
        "symbol row": [japanese, joined(symbols, brackets)],
        "two languages in a cell": [joined(japanese, ["\n"] * len(columns), english, brackets)],
        "two languages in rows": [japanese, joined(english, brackets)],
        "group over sizes": [
            [
                f"寸法{unit}" if size else name + unit
                for name, unit, size in zip(japanese, brackets, is_size, strict=True)
            ],
            [name * size for name, size in zip(japanese, is_size, strict=True)],
        ],
    }[form]


HEADERS = ("one row", "unit row", "symbols", "symbol row", "two languages in a cell", "two languages in rows")
HEADERS += ("group over sizes",)
EXTRA_ROWS = {
    "heading": lambda header: [["【2階】"]],
    "subtotal": lambda header: [["1階 小計", "", "", "", 16]],
    "subtotal in English": lambda header: [["Subtotal 1F", "", "", "", 16]],
    "header again": lambda header: header,
    "footnote": lambda header: [["注1) 寸法は内法とする"]],
    "sentence": lambda header: [["Sizes are from the drawings of 1978"]],
}


def write(folder, cell_forms=(), header="one row", extras=(), as_book=False):
    draft = Draft()
    for form in cell_forms:
        form(draft)
    sheets = {}
    for name, rows in draft.tables.items():
        top = header_rows(header, list(rows[0]), draft.units)
        body = [list(row.values()) for row in rows]
        for extra in extras if name == "members" else ():
            body[3:3] = EXTRA_ROWS[extra](top)
        sheets[name] = [["○○ビル"], *top, *body]
    if not (as_book or any(draft.formats.values())):
        for name, rows in sheets.items():
            with (folder / f"{name}.csv").open("w", encoding="utf-8", newline="") as file:
                csv.writer(file).writerows(rows)
        return folder
    with xlsxwriter.Workbook(folder / "study.xlsx") as book:
        for name, rows in sheets.items():
            sheet = book.add_worksheet(name)
            for at, column in enumerate(draft.tables[name][0]):
                sheet.set_column(at, at, 10, book.add_format({"num_format": draft.formats.get(column) or "General"}))
            for at, row in enumerate(rows):
                sheet.write_row(at, 0, row)
    return folder


@settings(max_examples=80)
@given(
    st.tuples(*(st.sampled_from(list(forms)) for forms in CELL_FORMS)),
    st.sampled_from(HEADERS),
    st.lists(st.sampled_from(list(EXTRA_ROWS)), max_size=3),
    st.booleans(),
)
def test_any_mix_of_forms_gives_the_clean_total(names, header, extras, as_book):
    chosen = [forms[name] for forms, name in zip(CELL_FORMS, names, strict=True)]
    with tempfile.TemporaryDirectory() as folder:
        results = crackcost.assess(write(Path(folder), chosen, header, extras, as_book))
    assert list(results.buildings["total_cost"]) == [pytest.approx(clean_total())]


def with_members(folder, text, encoding="utf-8"):
    write_study(folder, responses=drift(0.01))
    (folder / "members.csv").write_bytes(text.encode(encoding))
    return folder


@pytest.mark.parametrize(
    "text",
    [
        "符号,階,種別,断面 b×D (cm),長さ\nG1,1,梁,40×70,6000",
        "建物,A棟\nNo,符号,階,種別,幅,せい,長さ\n7,G1,1,梁,400,700,6000",
        ",,,幅,,長さ\n,,,cm,cm,m\n符号,階,種別,,せい,\nG1,1,梁,40,70,6",
        "単位: cm\n符号,階,種別,断面,長さ\nG1,1,梁,40×70,600",
        "Sections [cm]\n符号,階,種別,幅,せい,長さ\nG1,1,梁,40,70,600\n小計,〃,〃,〃,〃,600",
        "符号,階,種別,D×b,長さ\nG1,1,梁,700 x 400,6000",
        "部材リスト（単位：cm）\n符号,階,種別,幅,せい,length_mm\nG1,1,梁,40,70,6000",
        "符号,階,種別,断面(m),,長さ\n,,,幅,せい,(mm)\nG1,1,梁,0.4,0.7,6000",
    ],
)
def test_sizes(tmp_path, text):
    plain = {name: BEAM[name] for name in ("member", "storey", "kind", "width_mm", "depth_mm", "length_mm")}
    sections = crackcost.assess(with_members(tmp_path, text)).sections
    assert list(sections["building"]) == ["building"]
    assert sections["yield_drift"][0] == pytest.approx(assess([plain], drift(0.01)).sections["yield_drift"][0])


@pytest.mark.parametrize(
    ("text", "cause"),
    [
        ("符号,階,種別,幅,せい,長さ,軸力N\nC1,1,柱,600,600,3000,900", "symbol or newtons"),
        (
            "符号,階,種別,幅,せい,長さ\nmember,storey,kind,depth_mm,width_mm,length_mm\nC1,1,柱,6,6,3",
            "width_mm and depth_mm",
        ),
        ("符号,階,種別,幅(mm),せい,長さ\n,,,cm,,\nC1,1,柱,60,600,3000", "width_mm"),
        ("符号,階,種別,幅,せい,長さ\nC1,〃,柱,600,600,3000", "row 2, column 階.*repeats a cell that is empty"),
        ("符号,階,種別,幅,せい,長さ\nY方向\nC1,1,柱,600,600,3000", "row 2.*a heading gives no direction"),
        (
            "符号,階,種別,幅,せい,長さ\nC1,1,柱,600,600,3000\n符号,階,種別,せい,幅,長さ\nC2,1,柱,6,6,3",
            "row 3.*comes again",
        ),
        ("符号,階,種別,断面,長さ\nC1,1,柱,600×600,3000\nC2,1,柱,φ600,3000", "row 3.*round column"),
        ("符号,階,種別,幅,せい,長さ\nC1,B1～2,柱,600,600,3000", "not a storey"),
        ("符号,階,種別,幅,せい,長さ\nC1,1,柱,600,600,3000\nB1", "row 3.*this is empty"),
        (
            "符号,階,種別,幅,せい,長さ\nC1,1,柱,600,600,long\nC2,1,柱,wide,600,3000",
            "row 2.*Clear length.*\n.*row 3.*thickness",
        ),
    ],
)
def test_what_could_be_read_two_ways_is_refused(tmp_path, text, cause):
    with pytest.raises(InputError, match=cause):
        crackcost.assess(with_members(tmp_path, text))


@pytest.mark.parametrize(
    ("typed", "names"), [("1～3", ["", "", ""]), ("B1F-2F", ["B1F", "1F", "2F"]), ("1・2・3階", ["", "", ""])]
)
def test_a_range_of_floors_is_a_row_on_each(typed, names):
    results = assess([COLUMN | {"storey": typed, "count": 4}], drift(0.01, storey=typed))
    assert results.members[["storey", "count"]].to_numpy().tolist() == [[1, 4], [2, 4], [3, 4]]
    assert list(results.storeys["storey_name"]) == names


def test_beams_named_after_the_floor_that_they_carry():
    columns = [COLUMN | {"storey": floor} for floor in ("B1F", "1F", "PH1F")]
    beams = [BEAM | {"storey": floor} for floor in ("1F", "RF", "PHRF")]
    responses = [row for floor in ("B1", "1", "PH") for row in drift(0.001, storey=floor)]
    members = assess(columns + beams, responses).members
    assert dict(zip(members["member"], members["storey"], strict=True)) == {
        **{"C1 (B1)": 1, "G1 (1)": 1, "C1 (1)": 2, "G1 (R)": 2, "C1 (PH1)": 3, "G1 (PHR)": 3}
    }


def test_a_survey_finds_a_mark_by_its_storey():
    members, seen = [COLUMN | {"storey": "1～2"}], {"member": "C1", "flexural_width_mm": 0.5}
    found = assess(members, survey=[seen | {"storey": "2F"}]).members
    assert list(found["source"]) == ["estimated", "inspected"]
    with pytest.raises(InputError, match=r"several storeys: C1 \(1\), C1 \(2\)"):
        assess(members, survey=[seen])


@pytest.mark.parametrize(
    ("typed", "yen"), [("6億円", 6e8), ("1億2,500万円", 1.25e8), ("3千万", 3e7), ("¥1.5億", 1.5e8)]
)
def test_amounts_in_myriads(typed, yen):
    assert (
        assess([COLUMN], drift(0.01), buildings=[{"replacement_cost": typed}]).buildings["replacement_cost"][0] == yen
    )


def test_the_trades_words():
    members = [COLUMN, WALL | {"kind": "雑壁"}]
    results = assess(members, drift("8mrad", residual_drift="▲0.1%"), buildings=[{"use": "小学校", "延床面積": 100}])
    assert list(results.members["structural"]) == [True, False]
    assert results.storeys[["peak_drift", "residual_drift"]].to_numpy().tolist() == [[0.008, -0.001]]
    assert results.buildings["replacement_cost"][0] == 100 * 429_600
    seen = assess([COLUMN], survey=[{"member": "C1", "曲げひび割れ幅": "1.0以下", "せん断ひび割れ幅": "なし"}]).members
    assert seen[["flexural_width_mm", "shear_width_mm"]].to_numpy().tolist() == [[1, 0]]


def test_what_a_workbook_hides_or_does_not_use_is_named(tmp_path):
    with xlsxwriter.Workbook(tmp_path / "study.xlsx") as book:
        members, responses, old, memo = map(book.add_worksheet, ("members", "responses", "旧", "memo"))
        for sheet in (members, old):
            sheet.write_row(0, 0, list(COLUMN))
            sheet.write_row(1, 0, list(COLUMN.values()), book.add_format({"font_strikeout": True}))
        responses.write_row(0, 0, ["storey", "peak_drift"])
        responses.write_row(1, 0, [1, 0.01])
        responses.hide()
        memo.write(0, 0, "Checked on site")
    (tmp_path / "単価.xls").write_bytes(b"\xd0\xcf\x11\xe0")
    notices = crackcost.assess(tmp_path).notices
    assert dict(zip(notices["code"], notices["subjects"], strict=True)) == {
        "struck_rows": "study.xlsx [members]: 2",
        "hidden_sheet": "study.xlsx [responses]",
        "ignored_file": "study.xlsx [旧] → members",
        "unread_workbook": "単価.xls",
    }


@pytest.mark.parametrize(("row", "column", "cell"), [(1_000_000, 0, "A1000001"), (200, 16_000, "WQK201")])
def test_a_far_cell_is_named(tmp_path, row, column, cell):
    with xlsxwriter.Workbook(tmp_path / "members.xlsx") as book:
        sheet = book.add_worksheet()
        sheet.write_row(0, 0, list(COLUMN))
        sheet.write(row, column, "x")
    with pytest.raises(InputError, match=cell):
        crackcost.assess(tmp_path)


@pytest.mark.parametrize("name", ["Pääty", "Viga área", "柱A"])
def test_names_in_a_windows_encoding(tmp_path, name):
    text = f"member,storey,kind,width_mm,depth_mm,length_mm\n{name},1,column,600,600,3000"
    study = with_members(tmp_path, text, "cp932" if name == "柱A" else "cp1252")
    assert list(crackcost.assess(study).members["member"]) == [name]


def test_one_stray_byte_garbles_nothing(tmp_path):
    (with_members(tmp_path, "") / "members.csv").write_bytes("member,note\nBéton,\nÉtage,".encode() + b"\xb0\n")
    with pytest.raises(InputError, match=r"row 3.*UTF-8 but for a character"):
        crackcost.assess(tmp_path)


def test_full_width_characters_in_the_settings(tmp_path):
    write_study(tmp_path, members=[COLUMN], responses=drift(0.01))
    (tmp_path / "settings.toml").write_text('[cracks]\nmodel\u3000＝ "published"\n', encoding="utf-8")
    assert crackcost.assess(tmp_path).run["settings"]["cracks"]["model"] == "published"


def test_a_unit_from_a_neighbour_is_named(tmp_path):
    text = "符号,階,種別,断面(cm),,\n,,,幅,せい,長さ\nG1,1,梁,40,70,600"
    notices = crackcost.assess(with_members(tmp_path, text)).notices.query("code == 'borrowed_unit'")
    assert list(notices["subjects"]) == ["members.csv: せい (cm), members.csv: 長さ (cm)"]


def test_a_first_row_of_short_words_is_no_header():
    results = assess([COLUMN], drift(0.01), buildings=[{"name": "Annex", "frame": "RC", "roof": "S"}])
    assert list(results.buildings["name"]) == ["Annex"]


@pytest.mark.parametrize(("column", "value"), [("count", 8), ("fc_mpa", 36)])
def test_an_empty_cell_under_a_filled_one_is_named(column, value):
    notices = assess([COLUMN | {column: value}, BEAM | {column: None}], drift(0.01)).notices
    assert list(notices.query("code == 'empty_among_filled'")["subjects"]) == [f"{column}: 2"]


@pytest.mark.parametrize(
    "swapped", [BEAM | {"width_mm": 700, "depth_mm": 400}, WALL | {"depth_mm": 3000, "length_mm": 6000}]
)
def test_sizes_that_look_swapped_are_pointed_out(swapped):
    notices = assess([COLUMN, swapped], drift(0.01)).notices
    assert list(notices.query("code == 'odd_proportions'")["subjects"]) == [swapped["member"]]


@pytest.mark.parametrize(
    ("typed", "unit", "method"), [("仮設足場", "平米", "scaffold"), ("Making good tile", "㎡", "finish_tile")]
)
def test_prices_by_other_names(typed, unit, method):
    results = assess([COLUMN], drift(0.01), prices=[{"工法": typed, "単位": unit, "単価(千円)": 2.5}])
    assert [item["unit_price"] for item in results.run["prices"]["items"] if item["method"] == method] == [2500]


@pytest.mark.parametrize("stored", [0, 0.002])
def test_a_formula_counts_only_with_a_value_that_was_calculated(tmp_path, stored):
    write_study(tmp_path, members=[COLUMN])
    with xlsxwriter.Workbook(tmp_path / "responses.xlsx") as book:
        sheet = book.add_worksheet()
        sheet.write_row(0, 0, ["storey", "peak_drift", "residual_drift"])
        sheet.write_row(1, 0, [1, 0.01])
        sheet.write_formula(1, 2, "=B2/5", None, stored)
    if stored:
        assert list(crackcost.assess(tmp_path).storeys["residual_drift"]) == [0.002]
    else:
        with pytest.raises(InputError, match=r"residual_drift.*never calculated"):
            crackcost.assess(tmp_path)
