"""What `Results` does besides holding tables."""

import io
import shutil

import pandas as pd
import pytest
from matplotlib.figure import Figure

import crackcost
from crackcost import InputError, Results
from crackcost.resources import INVENTORIES
from manual import ROOT
from studies import COLUMN, assert_same_tables, assess, drift, run, text_of, write_study

NAMES = ["<b>[red]$x_$", "校舎"]


@pytest.fixture(scope="module")
def results():
    members = [COLUMN | {"building": name, "count": count} for count, name in enumerate(NAMES, 1)]
    buildings = [{"building": name, "latitude": 35, "longitude": 138 + at / 100} for at, name in enumerate(NAMES)]
    return assess(members, drift(0.01, scenario="a") + drift(0.015, scenario="b"), buildings=buildings)


def test_the_summary_has_each_total_and_keeps_names_as_text(results):
    for shown, name in ((repr(results), NAMES[0]), (results._repr_html_(), "&lt;b&gt;[red]$x_$")):
        assert name in shown and "indicative" in shown
        totals = [*results.scenarios["total_cost"], *results.portfolio["total_cost"]]
        assert all(f"{total:,.0f}" in shown for total in totals)


def test_the_summary_marks_screening_and_counts_what_is_left_out():
    rows = [{"building": kind, "structure": kind, "storeys": 1, "floor_area_m2": 200} for kind in ("RC", "S")]
    with pytest.warns(crackcost.MissingBuildingsWarning):
        shown = repr(assess(None, drift(0.01), buildings=rows))
    assert "Screening estimate" in shown and "steel" in shown


def test_a_saved_result_is_the_commands(tmp_path):
    run("assess", INVENTORIES / "starter", "--out", tmp_path / "command", "--no-report")
    saved = crackcost.assess(INVENTORIES / "starter").save(tmp_path / "python")
    assert_same_tables(saved, Results.open(tmp_path / "command"))
    assert_same_tables(saved.save(tmp_path / "command"), saved.save(tmp_path / "python"))


def test_a_result_is_not_saved_into_its_study_or_over_other_files(results, tmp_path):
    study = write_study(tmp_path / "study", members=[COLUMN], responses=drift(0.01))
    with pytest.raises(InputError, match="study's tables"):
        crackcost.assess(study).save(study)
    (tmp_path / "run.json").write_text("mine")
    with pytest.raises(InputError, match="did not write"):
        results.save(tmp_path)


def test_a_members_sheet_has_its_cost(results):
    cost = results.table("members", NAMES[1:], scenarios=["a"])["direct_repair_cost"].sum()
    assert f"{cost:,.0f}" in str(results.explain("C1", NAMES[1], scenario="a"))


def test_without_a_folder_there_are_tables_but_no_documents(results):
    assert len(results.compare("b")) == 4 and results.budget(1e12).table["funded"].all()
    with pytest.raises(InputError, match="save"):
        results.report()


def test_a_second_language_does_not_overwrite_the_first(results, tmp_path):
    saved = results.save(tmp_path)

    def written(lang):
        return {path.relative_to(tmp_path).as_posix(): path.read_bytes() for path in saved.report(lang)}

    first, second = written("ja"), written("en")
    assert {"reports/校舎.pdf", "estimate.xlsx", "reports/map.html"} <= set(first)
    assert set(second) == {name.replace(".", ".en.") for name in first}
    assert all((tmp_path / name).read_bytes() == content for name, content in first.items())
    assert "補修" in text_of(first["reports/校舎.pdf"]) and "Repair" in text_of(second["reports/校舎.en.pdf"])
    assert [path.name for path in saved.report("ja", "校舎")] == ["校舎.pdf"]
    assert [path.name for path in results.save(tmp_path).report("en", "校舎")] == ["校舎.pdf"]
    assert not list(tmp_path.rglob("*.en.*"))


@pytest.mark.filterwarnings("error:Glyph")
def test_charts_show_the_tables_figures(results):
    one, many = results.charts(NAMES[0], "ja"), results.charts()
    assert set(many) == {"buildings", "ratings", "map"}
    bill = results.table("bill", NAMES[:1], scenarios=["b"])
    assert [bar.get_width() for bar in one["bill"].axes[0].patches] == list(bill["cost"])
    assert list(one["drifts"].axes[0].lines[0].get_xdata()) == [1.5]
    for figure in (*one.values(), *many.values()):
        assert isinstance(figure, Figure)
        figure.savefig(io.BytesIO(), format="png")


@pytest.mark.parametrize("kind", ["motions", "survey", "portfolio"])
def test_a_released_result_does_the_same(kind, tmp_path):
    stored = Results.open(shutil.copytree(ROOT / "tests/released/format_1" / kind / "results", tmp_path / "old"))
    assert f"{stored.scenarios['total_cost'][0]:,.0f}" in repr(stored) and stored.charts()
    assert_same_tables(stored.save(tmp_path / "new"), stored)


def test_a_building_is_read_from_its_own_parts_of_many(tmp_path):
    members = [COLUMN | {"building": f"B{at}", "count": at + 1} for at in range(6)]
    study = write_study(tmp_path / "study", members=members, responses=drift(0.01))
    for size in (1, 2):
        run("assess", study, "--out", tmp_path / "out", "--no-report", "--chunk-size", size)
        stored = Results.open(tmp_path / "out")
        for name in ("members", "notices", "groups"):
            expected = stored.table(name).query("building == 'B4'").reset_index(drop=True)
            pd.testing.assert_frame_equal(stored.table(name, ["B4"]), expected)
