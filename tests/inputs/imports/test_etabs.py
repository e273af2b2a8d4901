"""ETABS Story Drifts tables, from the file to the study's responses."""

import openpyxl
import pandas as pd
import pytest

import crackcost
from crackcost.commands.importing import import_file
from crackcost.errors import InputError
from crackcost.inputs.imports.etabs import is_story_drifts
from studies import COLUMN, write_study

HEADER = "TABLE:  Story Drifts\nStory,Output Case,Step Type,Direction,Drift\n"
SMALL = HEADER + "Story1,Quake,Max,X,0.006\nStory1,Quake,Min,X,0.008\n"
FULL = """TABLE:  Story Drifts
Story,Output Case,Case Type,Step Type,Step Number,Direction,Drift,Label,X,Y,Z
,,,,,,,,m,m,m
Roof,Modal,LinModEigen,Mode,1,X,0.9,1,0,0,7
Roof,Kobe,NonDirHist,Max,,X,0.002,1,0,0,7
Roof,Kobe,NonDirHist,Min,,X,-0.003,1,0,0,7
Roof,EQY,LinStatic,,,Y,0.001,1,0,0,7
Office,Kobe,NonDirHist,Max,,X,0.005,1,0,0,3.5
Office,Kobe,NonDirHist,Min,,X,0.004,1,0,0,3.5
Office,EQY,LinStatic,,,Y,0.002,1,0,0,3.5
"""
FULL_ROWS = [["Kobe", "x", 1, 0.005], ["Kobe", "x", 2, 0.003], ["EQY", "y", 1, 0.002], ["EQY", "y", 2, 0.001]]


def stories(*names):
    return HEADER + "".join(f"{name},Quake,Max,X,0.001\n" for name in names)


@pytest.fixture
def imported(tmp_path):
    def imported(content):
        if isinstance(content, str):
            (tmp_path / "export").write_text(content, encoding="utf-8")
        else:
            content.save(tmp_path / "export")
        said = "\n".join(import_file(tmp_path / "export", tmp_path / "study"))
        return pd.read_csv(tmp_path / "study" / "responses.csv"), said

    return imported


def rows(responses):
    return responses[["scenario", "direction", "storey", "peak_drift"]].to_numpy().tolist()


@pytest.mark.parametrize(
    "text",
    [
        SMALL,
        SMALL.replace(",", ";").replace(".", ","),
        SMALL.replace("0.008", "1/125").replace(",", "\t"),
        HEADER + ",,,,%\nStory1,Quake,Max,X,0.8\nBase,Quake,Max,X,0\n",
        "Story,Load Case/Combo,Direction,Drift\nStory1,Quake Max,X,0.006\nStory1,Quake Min,X,0.008\n",
        f"TABLE: Story Forces\nStory,Output Case,P\nStory1,Quake,9\n\n{SMALL}\nTABLE: Modes\nCase,Period\nModal,1\n",
    ],
)
def test_the_larger_of_max_and_min(imported, text):
    assert is_story_drifts(text)
    assert rows(imported(text)[0]) == [["Quake", "x", 1, 0.008]]


def test_a_full_export_is_priced(imported, tmp_path):
    responses, said = imported(FULL)
    assert rows(responses) == FULL_ROWS
    assert all(words in said for words in ("Office → 1, Roof → 2", "mode shapes: Modal", "amplification: EQY"))
    members = [COLUMN | {"member": f"C{at}", "storey": at, "direction": "xy"} for at in (1, 2)]
    assert crackcost.assess(write_study(tmp_path / "study", members=members)).storeys["peak_drift"].max() == 0.005


def test_a_workbook(imported):
    book = openpyxl.Workbook()
    book.active.append(["TABLE:  Program Control"])
    sheet = book.create_sheet("Story Drifts")
    for line in FULL.splitlines():
        sheet.append([float(cell) if cell[-1:].isdigit() else cell or None for cell in line.split(",")])
    assert rows(imported(book)[0]) == FULL_ROWS
    sheet["XFD1048576"] = 1
    with pytest.raises(InputError, match="XFD1048576"):
        imported(book)
    with pytest.raises(InputError, match="Export Story Drifts"):
        imported(openpyxl.Workbook())


@pytest.mark.parametrize(
    ("listed", "bottom_up"),
    [
        ("Roof Story2 Story1 B1 B2", "B2 B1 Story1 Story2 Roof"),
        ("Story1 Story3 Story2", "Story1 Story2 Story3"),
        ("RF 3F 2F", "2F 3F RF"),
        ("Story3 Story2 Podium", "Podium Story2 Story3"),
    ],
)
def test_order_of_stories(imported, listed, bottom_up):
    responses, _ = imported(stories(*listed.split()))
    assert list(responses.sort_values("storey")["note"]) == bottom_up.split()


@pytest.mark.parametrize(
    ("text", "cause"),
    [
        (stories("Story3", "Story2"), "storey 1.*or storey 2"),
        (stories("L4", "L2", "L1"), "storey 3.*or storey 4"),
        (stories("Roof", "Story1", "Story2"), "another order"),
        (stories("Lobby", "Roof"), "another order"),
        (stories("A", "B") + "B,Other,Max,X,0.1\nA,Other,Max,X,0.1\n", "different orders"),
        (SMALL.replace("0.008", "0.8"), "row 4, column Drift, value '0.8'"),
        (SMALL.replace("0.008", ""), "empty"),
        (SMALL.replace("Min,X", "Min,Z"), "neither X nor Y"),
        (SMALL[:-9], "cut off"),
        (HEADER + ",,,,mm\nStory1,Quake,Max,X,0.1\n", "ratio"),
        (HEADER, "no drifts"),
        ("TABLE:  Joint Displacements\nStory,Label,Ux\nStory1,1,3\n", "Export Story Drifts"),
    ],
)
def test_refused(imported, text, cause):
    with pytest.raises(InputError, match=cause):
        imported(text)


@pytest.mark.parametrize("text", ["", "story,direction,peak_drift\n1,x,0.01\n", "story,scenario,direction,drift\n"])
def test_other_tables_are_not_taken_for_one(text):
    assert not is_story_drifts(text)
