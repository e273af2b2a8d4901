"""What `init` and `export` write runs at once, to the same numbers in either language."""

import openpyxl
import pandas as pd
import pytest

import crackcost
from crackcost.commands.forms import _words, header_of
from crackcost.commands.inspection_sheet import write_inspection_sheet
from crackcost.commands.inventories import export_generated
from crackcost.commands.starter import write_motions, write_starter
from crackcost.errors import InputError
from crackcost.inputs.study.study import Study
from crackcost.inputs.tables import cells
from crackcost.inputs.tables.headers import Header, match_header
from crackcost.inputs.tables.schema import TABLES
from crackcost.resources import INVENTORIES


def numbers(results):
    return results.buildings.select_dtypes("number")


def edit(study, sheet, **cells):
    book = openpyxl.load_workbook(study / "study.xlsx")
    for cell, value in cells.items():
        book[sheet][cell] = value
    book.save(study / "study.xlsx")


def set_value(study, sheet, name, value):
    rows = openpyxl.load_workbook(study / "study.xlsx")[sheet].iter_rows()
    row = next(cells[0].row for cells in rows if cells[0].value == name)
    edit(study, sheet, **{f"B{row}": value})
    return row


def faults_of(study):
    with pytest.raises(InputError) as raised:
        crackcost.assess(study)
    return raised.value


def test_every_japanese_header_and_choice_is_read_back():
    for table, columns in TABLES.items():
        for name, column in columns.items():
            assert match_header(table, header_of(table, name, "ja")) == Header(name)
            for word, japanese in _words(column, "ja").items() if column.choices else ():
                assert cells.choice(japanese, column.choices) == cells.choice(word, column.choices)


@pytest.mark.parametrize("ledger", [False, True])
def test_every_starter_gives_the_example_s_numbers_and_shipped_prices(tmp_path, ledger):
    expected, sampled = crackcost.assess(INVENTORIES / ("starter_ledger" if ledger else "starter")), {}
    for lang, xlsx in (("en", False), ("en", True), ("ja", False), ("ja", True)):
        write_starter(study := tmp_path / f"{lang}{xlsx}", xlsx, ledger, lang)
        results = crackcost.assess(study, samples=20)
        pd.testing.assert_frame_equal(numbers(results), sampled.setdefault(xlsx, numbers(results)), check_exact=True)
        assert list(results.buildings["total_cost"]) == list(expected.buildings["total_cost"])
        assert results.run["prices"] == expected.run["prices"]
        assert list(results.notices["code"]) == list(expected.notices["code"])


def test_a_starter_is_not_written_beside_one_in_the_other_language(tmp_path):
    write_starter(tmp_path, False, lang="ja")
    write_motions(tmp_path, "ja")
    write_inspection_sheet(tmp_path, True, False, None, "ja")
    for again in (
        write_starter,
        lambda *_: write_motions(tmp_path),
        lambda *_: write_inspection_sheet(tmp_path, False, False, None, "en"),
    ):
        with pytest.raises(InputError, match="already there"):
            again(tmp_path, False)


def test_japanese_motions_and_inspection_sheet_give_the_same_numbers(tmp_path):
    found = []
    for lang, column in (("en", "flexural_width_mm"), ("ja", "曲げひび割れ幅(mm)")):
        write_starter(study := tmp_path / lang, False, lang=lang)
        write_motions(study, lang)
        sheet, *_ = write_inspection_sheet(study, False, False, None, lang)
        pd.read_csv(sheet).assign(**{column: 0.4}).to_csv(sheet, index=False)
        found.append(numbers(crackcost.assess(study)))
    pd.testing.assert_frame_equal(*found, check_exact=True)


def test_a_japanese_export_is_still_a_screening_estimate(tmp_path):
    found = []
    for lang in ("en", "ja"):
        write_starter(study := tmp_path / lang, False, True, lang)
        export_generated(study, ["B"], None, lang)
        found.append(crackcost.assess(study))
    pd.testing.assert_frame_equal(*map(numbers, found), check_exact=True)
    assert list(found[0].buildings["inventory"]) == list(found[1].buildings["inventory"])
    # A message may name the scenario, which is in the language of the study.
    assert list(found[0].notices["code"]) == list(found[1].notices["code"])


def test_only_a_price_that_is_typed_over_is_the_users(tmp_path):
    write_starter(tmp_path, True, lang="ja")
    edit(tmp_path, "単価", D3=4200)
    items = {item.method: item for item in Study(tmp_path).prices.items if item.unit != "sum"}
    inject = items.pop("inject")
    assert (inject.unit_price, inject.shipped, inject.source) == (4200, False, "study.xlsx [単価]")
    assert all(item.shipped for item in items.values())
    assert items["seal"].source.startswith("Contractors'")


def test_prices_left_alone_are_converted_and_give_way_to_the_users_list(tmp_path):
    write_starter(tmp_path, True)
    dollars = {"costs": {"currency": "USD", "exchange_rate": 0.01}}
    assert Study(tmp_path, dollars).prices.items[0].unit_price == 6
    (tmp_path / "prices.csv").write_text("method,unit,unit_price\npatch,m2,70000\n")
    assert [item.unit_price for item in Study(tmp_path).prices.items if item.method == "patch"] == [70000]
    edit(tmp_path, "prices", D2=650)
    assert "also in" in str(faults_of(tmp_path))
    (tmp_path / "prices.csv").unlink()
    assert "Use one currency" in Study(tmp_path, dollars).faults[0].problem


def test_the_settings_sheet_is_read(tmp_path):
    write_starter(tmp_path, True, lang="ja")
    for name, value in (
        ("ひび割れの算定モデル", "原論文どおり"),
        ("消費税率", "８％"),
        ("P-Δ 効果の考慮", "いいえ"),
        ("工期", 3),
        ("震度と最大速度の換算式", 1999.0),
    ):
        set_value(tmp_path, "設定", name, value)
    (tmp_path / "settings.toml").write_text("[costs]\nprice_index = 1.5\nduration_months = 3\n")
    for source in (tmp_path, tmp_path / "study.xlsx"):
        settings = Study(source).settings
        assert (settings.cracks.model, settings.analysis.p_delta) == ("published", False)
        assert (settings.costs.tax_rate, settings.costs.duration_months, settings.costs.price_index) == (0.08, 3, 1.5)
        assert settings.shaking.intensity_relation == 1999


def test_a_faulty_setting_is_named_by_sheet_row_and_value(tmp_path):
    write_starter(tmp_path, True, lang="ja")
    row = set_value(tmp_path, "設定", "消費税率", "10")
    assert [line.worded("ja") for line in faults_of(tmp_path).lines] == [
        f"study.xlsx [設定]、{row} 行目、列「値」、値「10」：消費税率：1 未満の値にしてください。"
        '率は 0.1 または "10%" のように入力してください。'
    ]
    set_value(tmp_path, "設定", "消費税率", "0.08")
    (tmp_path / "settings.toml").write_text("[costs]\ntax_rate = 0.1\n")
    assert f"row {row}, column 値, value '0.08': settings.toml gives this setting another" in str(faults_of(tmp_path))


@pytest.mark.parametrize(
    ("rows", "problem"),
    [
        (
            "tax_rat,0.08",
            "row 2, column setting, value 'tax_rat': there is no such setting. Did you mean costs.tax_rate",
        ),
        ("model,published", "Did you mean"),
        (",0.08", "there is no such setting"),
        ("tax_rate,0.08\ncosts.tax_rate,0.08", "row 2 gives this setting too"),
        ("price_index,yes", "row 2, column value, value 'yes': costs.price_index: give a number"),
        ("frame_model,shear\nstrength_loss,yes", "row 2, column value, value 'shear': analysis: strength_loss needs"),
    ],
)
def test_a_table_of_settings_is_checked(tmp_path, rows, problem):
    write_starter(tmp_path, False)
    (tmp_path / "settings.csv").write_text(f"setting,value\n{rows}\n")
    assert problem in str(faults_of(tmp_path))


def test_a_settings_sheet_that_is_not_read_gets_a_notice(tmp_path):
    write_starter(tmp_path, True)
    book = openpyxl.load_workbook(tmp_path / "study.xlsx")
    book["settings"].title = "options"
    book.save(tmp_path / "study.xlsx")
    assert [notice.subjects for notice in Study(tmp_path).notices] == ["study.xlsx [options] → settings"]
