import datetime

import numpy as np
import openpyxl
import pandas as pd
import pytest
from hypothesis import given
from hypothesis import strategies as st

import crackcost
from crackcost import InputError
from crackcost.inputs.tables import bars, cells, storey_names
from studies import COLUMN, assess, drift, write_study

CLEAN = """member,storey,kind,width_mm,depth_mm,length_mm,fc_mpa,fy_mpa,tension_bars,hoops,axial_kn
007,1,column,609.6,609.6,3000,24,345,4-D25,2-D10@100,1200
1E3,1,beam,400,700,6000,24,345,4-D25,2-D10@150,0
柱頭,2,column,600,600,3000,24,345,4-D22,2-D10@100,600
RG,2,beam,400,700,6000,24,345,3-D22,2-D10@200,0
"""
JAPANESE = """部材一覧,,
符号,階,種別,幅(mm),せい（ｍｍ）,内法長さ,Fc,主筋強度,主筋,帯筋,軸力(kN)
007,1階,柱,６０９．６,609.6,"3,000",Fc24,SD345,４－Ｄ２５,D10@100,"1,200"
1E3,2F,大梁,400,700,6000,FC24,SD345,4D25,2-D10＠150,

柱頭,２F,柱,600,600,3000,24,SD35,4-D22,2-D10@100,600
RG,RF,大梁,400,700,6000,24,345,3-D22,2-D10@200,-
合計,,,,,,,,,,1800
"""
HEADER, *ROWS = CLEAN.splitlines()
VARIANTS = {
    "mark": CLEAN.encode("utf-8-sig"),
    "cp932": CLEAN.replace("\n", "\r\n").encode("cp932"),
    "utf-16 tabs": CLEAN.replace(",", "\t").encode("utf-16"),
    "decimal commas": CLEAN.replace(",", ";").replace(".", ",").replace("1200", "1.200").encode(),
    "case and spaces": "\n".join([HEADER.upper().replace("_", " "), *ROWS])
    .replace(",", " , ")
    .replace("beam", "Beam")
    .encode(),
    "inches": "\n".join(
        [
            HEADER.replace("depth_mm", "depth_in"),
            *(",".join([*r.split(",")[:4], repr(float(r.split(",")[4]) / 25.4), *r.split(",")[5:]]) for r in ROWS),
        ]
    ).encode(),
    "units row": "\n".join([HEADER.replace("_mm", ""), ",,,mm,mm,mm,MPa,MPa,,,kN", *ROWS]).encode(),
    "japanese": JAPANESE.encode("cp932"),
}
RESPONSES = [{"storey": "1F", "peak_drift": "1/100"}, {"storey": "RF", "peak_drift": "0.5%"}]


def with_members(folder, content):
    (write_study(folder, responses=RESPONSES) / "members.csv").write_bytes(content)
    return crackcost.assess(folder)


@pytest.mark.parametrize("variant", VARIANTS)
def test_a_table_as_people_save_it(tmp_path, variant):
    clean = with_members(tmp_path, CLEAN.encode())
    assert list(clean.members["member"]) == ["007", "1E3", "RG", "柱頭"]
    assert list(clean.storeys["peak_drift"]) == [0.01, 0.005]
    pd.testing.assert_frame_equal(with_members(tmp_path, VARIANTS[variant]).members, clean.members)


def workbook(path, peak):
    book = openpyxl.Workbook()
    members, responses = book.active, book.create_sheet("Responses")
    members.title = "部材"
    for row in [["My school"], *(line.split(",") for line in CLEAN.splitlines())]:
        members.append(row)
    members.merge_cells("B3:B4")
    for row in (["storey", "peak drift (%)"], [1, peak], [2, 0.5]):
        responses.append(row)
    book.save(path)
    return path


def test_workbooks_and_parquet(tmp_path):
    clean = with_members(tmp_path, CLEAN.encode())
    pd.testing.assert_frame_equal(crackcost.assess(workbook(tmp_path / "book.xlsx", 1)).members, clean.members)
    pd.read_csv(tmp_path / "members.csv").to_parquet(tmp_path / "members.parquet")
    (tmp_path / "members.csv").unlink()
    pd.testing.assert_frame_equal(crackcost.assess(tmp_path).members, clean.members)


@pytest.mark.parametrize(
    ("peak", "cause"),
    [(datetime.date(1950, 1, 1), "Excel turns"), ("#DIV/0!", "formula"), ("=1/2", "formula")],
)
def test_what_excel_did_to_a_cell_is_named(tmp_path, peak, cause):
    with pytest.raises(InputError, match=f"row 2, column peak drift.*{cause}"):
        crackcost.assess(workbook(tmp_path / "book.xlsx", peak))


@pytest.mark.parametrize(
    ("content", "cause"),
    [
        (CLEAN.replace("fc_mpa", "fc_map"), "looks like fc_mpa"),
        (CLEAN.replace("1200", "1,200"), "has 12 cells"),
        (CLEAN.replace(",1200", ',"1200'), "quotation mark"),
        (CLEAN.replace(",", ";").replace("609.6", "600").replace("1200", "1.200"), "decimal mark"),
        (CLEAN.replace("kind,", "width_mm,"), "given twice"),
        ("", "no members table"),
    ],
)
def test_an_ambiguous_file_is_refused_by_name(tmp_path, content, cause):
    with pytest.raises(InputError, match=cause):
        with_members(tmp_path, content.encode())


def test_all_faults_are_listed_at_once():
    members = [
        COLUMN | {"width_mm": 0.6},
        COLUMN | {"tension_bars": "four"},
        COLUMN | {"member": "C2", "storey": 3},
    ]
    responses = [
        *drift(0.5),
        *drift(0.01, storey=2, residual_drift=0.02),
        {"member": "c2x", "peak_drift": 0.01, "event": None},
    ]
    prices = [{"method": "a", "unit": "m", "unit_price": 1, "width_from_mm": 0.1}]
    with pytest.raises(InputError) as raised:
        assess(members, responses, {"cracks": {"modle": "x"}}, prices=prices)
    for cause in (
        "metres",
        "repeated",
        "cannot be read",
        "per cent",
        "above the peak",
        "Did you mean C2",
        "gap",
        "mean model",
    ):
        assert cause in str(raised.value)
    assert "members, row 1, column width_mm, value '0.6'" in str(raised.value)


def test_an_uncovered_storey():
    with pytest.raises(InputError, match="no row covers storey 2"):
        assess([COLUMN, COLUMN | {"member": "C2", "storey": 2}], drift(0.01))


def test_a_faulty_building_is_left_out_with_a_warning():
    with pytest.warns(crackcost.MissingBuildingsWarning):
        results = assess([COLUMN | {"building": "A"}, COLUMN | {"building": "B", "storey": 500}], drift(0.01))
    assert (list(results.buildings["building"]), list(results.errors["building"])) == (["A"], ["B"])
    assert "limit is 200 storeys" in results.errors["problem"][0]


def test_bars():
    assert bars.parse_bars("4-D25+2-D22") == pytest.approx((4, 25.4, 2, 22.2, 1, 2801, 0))
    assert bars.parse_bars("4-R19")[5:] == pytest.approx((np.pi * 19**2, 1))
    assert bars.parse_bars("3-#8")[5] == 3 * 510
    assert bars.parse_mesh("2-#4@6in") == pytest.approx((2, 12.7, 129, 152.4, 0))
    assert bars.parse_mesh("D10D13@200ダブル")[:3] == pytest.approx((2, 11.115, 99.015))


@given(st.text("0123456789-+.,/@%DRe#φ ×１", max_size=14) | st.text(max_size=8))
def test_parsers_end_in_a_value_or_a_clear_error(text):
    for parse in (
        bars.parse_bars,
        bars.parse_mesh,
        storey_names.storey,
        lambda typed: (0, cells.drift(typed, 1, None)),
    ):
        try:
            assert np.isfinite(parse(text)[1:]).all()
        except cells.CellError as error:
            assert str(error).endswith(".")


def test_an_empty_table_and_a_slip_in_a_name_are_pointed_out(tmp_path):
    (tmp_path / "prices.csv").touch()
    assert "empty_table" in set(with_members(tmp_path, CLEAN.encode()).notices["code"])
    with pytest.raises(InputError, match=r"survey, row 1, column scenario.*also written 'quake'"):
        assess(
            [COLUMN], drift(0.01, scenario="quake"), survey=[{"scenario": "Quake", "member": "C1", "damage_class": 1}]
        )
