"""Runs that outlive their server, and the folders that the app opens and writes."""

import json
import os
import re
import shutil
from pathlib import Path

import pandas as pd
import psutil

import crackcost
from app.served import Server, until
from crackcost.app.places import Workspace
from inputs.sites.test_record_folders import knet
from outputs.mapped_town import SQUARE
from studies import COLUMN, assert_same_tables, contents, drift, run, write_study

LEDGER = [
    {"name": f"School {storeys}", "storeys": storeys, "floor_area_m2": 900, "year": 1975} for storeys in (2, 3, 4)
]
TABS = ("/overview", "/map", "/buildings", "/building", "/budget", "/comparison", "/changes", "/claim", "/documents")


def test_a_run_resumes_after_a_kill_with_no_page_open(tmp_path):
    study = write_study(tmp_path / "town", buildings=LEDGER, earthquakes=[{"intensity": "6+"}])

    def curves():
        return {file: file.stat().st_mtime_ns for file in study.glob(".crackcost-curves/*.curve")}

    with Server(tmp_path) as server:
        server.ask("/run", {}, at="town")
        assert "being assessed" in server.ask("/files", files=[("more.csv", b"")], at="town").text
        # First its process alone, and then the server with it.
        until(psutil.Process(server.process.pid).children)[0].kill()
        finished = until(curves)
    assert not (study / "results" / "run.json").exists()
    with Server(tmp_path):
        until((study / "results" / "run.json").exists)
    assert finished.items() <= curves().items()
    run("assess", study, "--out", tmp_path / "by-command", "--no-report", "--cache", tmp_path / "fresh")
    assert_same_tables(*map(crackcost.Results.open, (study / "results", tmp_path / "by-command")))


def test_a_file_that_is_replaced_or_set_aside_is_kept(tmp_path):
    study = write_study(tmp_path / "one", members=[COLUMN], responses=drift(0.01), earthquakes=[{"intensity": "4"}])
    before = contents(study)
    with Server(tmp_path) as server:
        server.ask("/shaking", {"intensity": "5+", "how": "aftershock"}, at="one")
        server.ask("/set-aside", {"name": "responses.csv"}, at="one")
        server.ask("/files", files=[("members.csv", b"member\n")], at="one")
        assert "took the place of files of the same name" in server.settled("one")
    assert {Path(path.name): content for path, content in contents(study / "replaced").items()} == before
    assert pd.read_csv(study / "earthquakes.csv", dtype=str).to_numpy().tolist() == [
        ["1", "1", "4"],
        ["1", "aftershock 1", "5+"],
    ]


def test_a_list_under_unknown_headers_can_be_made_the_ledger(tmp_path):
    with Server(tmp_path) as server:
        files = [("town/list.csv", b"name,extent,levels\nNorth,900,3\n"), ("town/earthquakes.csv", b"intensity\n5+\n")]
        assert server.ask("/new", files=files).getheader("Location") == "/study?at=town"
        assert "Files that are not used" in server.settled("town")
        server.ask("/read-as", {"name": "list.csv", "table": "buildings"}, at="town")
        server.settled("town")
        server.ask("/columns", {"column-1": "floor_area_m2", "column-2": "storeys"}, at="town", file="list.csv")
        assert "1 building(s) are ready" in server.settled("town")
        server.ask("/undo", {"correction": 2}, at="town")
        assert "Mend these faults" in server.settled("town")


def test_studies_workbooks_and_results_are_found(tmp_path):
    write_study(tmp_path / "folder", members=[COLUMN], responses=drift(0.01))
    for out in (tmp_path / "folder" / "results", tmp_path / "alone"):
        crackcost.assess(tmp_path / "folder").save(out)
    run("init", tmp_path / "books" / "one.xlsx", "--xlsx")
    pd.DataFrame({"else": [1]}).to_excel(tmp_path / "books" / "other.xlsx")
    found = {place.at: (place.is_study, place.has_result) for place in Workspace.at(tmp_path).places()}
    assert found == {"folder": (True, True), "alone": (False, True), "books/one.xlsx": (True, False)}


def test_every_page_of_a_released_result_opens(tmp_path):
    stored = sorted(file.parent for file in (Path(__file__).parents[1] / "released").glob("*/*/results/run.json"))
    for at, folder in enumerate(stored):
        shutil.copytree(folder, tmp_path / str(at))
    with Server(tmp_path) as server:
        statuses = {(folder, tab): server.ask(tab, at=at).status for at, folder in enumerate(stored) for tab in TABS}
    assert len(stored) > 5 and not {key: status for key, status in statuses.items() if status != 200}


def test_an_inspection_stays_of_its_earthquake_when_another_is_added(tmp_path):
    survey = [{"building": "School 2", "member": "1C1", "damage_class": 2}]
    earthquakes = [{"scenario": "real", "event": "main", "intensity": "5+"}]
    study = write_study(tmp_path / "town", buildings=LEDGER[:1], earthquakes=earthquakes, survey=survey)
    with Server(tmp_path) as server:
        assert "a lower and an upper half" in server.ask("/shaking", {"intensity": "6"}, at="town").text
        server.ask("/shaking", {"intensity": "6-", "name": "real"}, at="town")
        server.ask("/shaking", {"intensity": "4", "how": "case", "name": "supposed"}, at="town")
    results = crackcost.assess(study)
    assert results.sites[["group", "intensity"]].to_numpy().tolist() == [["real", 5.75], ["supposed", 4.0]]
    assert {(name.split()[0], event) for name, event in results.inspections[["scenario", "event"]].to_numpy()} == {
        ("real", "main shock")
    }


def test_no_dropped_file_or_sheet_is_passed_over_in_silence(tmp_path):
    study = write_study(tmp_path / "town", earthquakes=[{"intensity": "5+"}])
    with pd.ExcelWriter(study / "list.xlsx") as book:
        for sheet, rows in (("2025", LEDGER[:1]), ("2026", LEDGER[:1]), ("flats", [{"estate": "East"}])):
            pd.DataFrame(rows).to_excel(book, sheet_name=sheet, index=False)
    district = json.dumps({"type": "Polygon", "coordinates": [SQUARE]}).encode()
    later = [
        ("sheets/survey.csv", b"member\n"),
        ("later.csv", b"latitude,longitude,intensity\n35,138,6.1\n"),
        ("model.stb", b"<"),
    ]
    with Server(tmp_path) as server:
        server.ask("/files", files=[*later, ("districts.geojson", district)], at="town")
        assert "These sheets of list.xlsx are not read: flats." in server.settled("town")
        server.ask("/read-as", {"name": "list.xlsx [2025]", "table": "ignore"}, at="town")
        page = server.settled("town")
    assert "1 building(s) are ready to assess. But 3 file(s) are not used." in page
    assert re.findall(r"<li><span>([^<]+)</span>\n", page) == ["later.csv", "model.stb", "sheets"]
    assert (study / "boundaries.geojson").read_bytes() == district


def test_a_page_and_a_download_are_of_the_study_as_it_is_or_say_so(tmp_path):
    study = write_study(tmp_path / "one", members=[COLUMN], responses=drift(0.01))
    with Server(tmp_path) as server:
        server.ask("/run", {}, at="one")
        server.settled("one")
        assert "has changed since" not in server.ask("/overview", at="one").text
        (study / "results" / "estimate.xlsx").write_text("mine")
        assert server.ask("/document", {}, at="one", kind="workbook", ending=".xlsx").content.startswith(b"PK")
        # As a copy from elsewhere keeps its date.
        os.utime(write_study(study, responses=drift(0.02)) / "responses.csv", (0, 0))
        assert "has changed since" in server.ask("/overview", at="one").text
    assert (study / "results" / "estimate (yours 1).xlsx").read_text() == "mine"


def test_loose_records_of_stations_become_one_map(tmp_path):
    knet(tmp_path / "loose", "AAA001", 36)
    knet(tmp_path / "loose", "AAA002", 36.05)
    files = [(f"town/{file.name}", file.read_bytes()) for file in (tmp_path / "loose").iterdir()]
    with Server(tmp_path / "studies") as server:
        server.ask("/new", files=files)
    study = server.folder / "town"
    assert list(pd.read_csv(study / "earthquakes.csv")["file"]) == ["records-1"]
    assert len(list((study / "records-1").iterdir())) == 6


def test_a_dropped_study_leaves_its_results_behind(tmp_path):
    ledger = pd.DataFrame(LEDGER).to_csv(index=False).encode()
    stale = [(f"town/{folder}/run.json", b"{}") for folder in ("results", "risk-results", "replaced")]
    with Server(tmp_path) as server:
        server.ask("/new", files=[("town/buildings.csv", ledger), *stale])
        assert server.ask("/files", files=[("risk-results/run.json", b"{}")], at="town").status == 400
    assert [path.name for path in (tmp_path / "town").glob("[!.]*")] == ["buildings.csv"]
