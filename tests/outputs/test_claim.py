"""A claim against a calculator, and its workbook against LibreOffice."""

import io
import shutil
from pathlib import Path

import openpyxl
import pytest

from crackcost.outputs.claim.draft import draft_claim
from crackcost.outputs.claim.report import claim_report
from crackcost.outputs.claim.workbook import claim_workbook
from crackcost.settings import ClaimSettings
from outputs.spreadsheet import recalculated, rows_of
from studies import COLUMN, assess, drift, run, text_of

NAMES = {"1": "第二小学校 校舎", "2": "第二小学校 体育館", "3": "第三小学校", "4": "役場"}
TERMS = ClaimSettings(overhead_rate=0.15, administration_rate=0.01)


@pytest.fixture(scope="module")
def town():
    """Both blocks of one school have a log: 12.3 m and 4 m to inject."""
    log = [
        {
            "building": building,
            "member": "C1",
            "width_mm": 0.4,
            "length_m": length,
            "count": 1,
            "place": "X3-Y2",
            "photo": photo,
        }
        for building, length, photo in (("1", 12, "P10"), ("1", 0.3, "P2"), ("2", 4, "=P1"))
    ]
    uses = {"1": "school", "2": "other", "3": "school", "4": "office"}
    buildings = [{"building": building, "name": name, "use": uses[building]} for building, name in NAMES.items()]
    responses = [drift(peak, building=building)[0] for building, peak in zip(NAMES, (0, 0, 0.01, 0.01), strict=True)]
    prices = [{"method": method, "unit": "m2", "unit_price": 0} for method in ("scaffold", "protection", "cleaning")]
    members = [COLUMN | {"finish": "none"}]
    return assess(
        members, responses, {"costs": {"least_direct_cost": 0}}, buildings=buildings, crack_log=log, prices=prices
    )


def test_a_schools_blocks_are_summed_and_shared(town):
    draft = draft_claim(town, TERMS)
    ((name, blocks, amounts, _),) = draft.schools
    assert (name, len(blocks), draft.uninspected) == ("第二小学校", 2, ["第三小学校"])
    # 16.3 m × 3,500; 15 %; 65,607 down to 65,000; 10 % tax; 1 %; and two thirds.
    assert tuple(amounts) == (57_050, 8557, 65_000, 6500, 0, 71_500, 715, 72_215, 48_143, 24_072)


def test_another_rate_and_a_least_amount(town):
    island, small = (TERMS.model_copy(update=more) for more in ({"subsidy_rate": 0.8}, {"least_amount": 71_501}))
    assert draft_claim(town, island).schools[0].amounts.state_share == 57_772
    assert draft_claim(town, small).schools[0].amounts[-2:] == (0, 72_215)


def test_the_workbook_computes_the_same_and_follows_a_rate_that_is_typed_in(town, tmp_path):
    content = claim_workbook(draft_claim(town, ClaimSettings(administration_rate=0.01)), "en")
    book = openpyxl.load_workbook(io.BytesIO(content))
    assert any("Not given, and counted as 0: Overhead rate" in row[0] for row in rows_of(book, "Claim (draft)"))
    photographs = [row[0] for row in rows_of(book, "Photographs", False) if row[2].value]
    assert [(cell.value, cell.data_type) for cell in photographs] == [("P2", "s"), ("P10", "s"), ("=P1", "s")]
    rows_of(book, "Rates", False)[0][1].value = 0.15
    school = next(row for row in rows_of(recalculated(book, tmp_path), "Claim (draft)") if row[0] == "第二小学校")
    assert school[1:] == (71_500, 715, 72_215, 48_143, 24_072)


def test_the_report_says_what_it_is_and_what_is_still_to_be_measured(town):
    draft = draft_claim(town, TERMS, ["第二小学校", "3"])
    measured, computed = (" ".join(text_of(claim_report(draft, each, "en").content).split()) for each in draft.schools)
    assert all(part in measured for part in ("This is a draft", "48,143", "All the repair", "X3", "12.30 m (measured)"))
    assert all(part in computed for part in ("Still to be measured: 100 %", "Not placed", "No photograph is listed"))


def test_the_command(town, tmp_path):
    folder = town.save(tmp_path / "out").folder
    assert "the state bears 57,200 JPY" in run("claim", folder, "--overhead-rate", "１５％", "--subsidy-rate", "4/5")
    assert (folder / "claim.xlsx").is_file() and (folder / "reports/claim-第二小学校.pdf").is_file()
    assert "--overhead-rate" in run("claim", folder, "--overhead-rate", "15", code=2)
    assert "--building" in run("claim", folder, "--building", "nowhere", code=2)
    assert "No building here is listed as a school" in run("claim", folder, "--building", "役場")


@pytest.mark.parametrize("kind", ["format_1/survey", "commit_19f22b4/inspection", "commit_19f22b4/ledger"])
def test_a_stored_result_gets_a_claim(kind, tmp_path):
    folder = shutil.copytree(Path(__file__).parents[1] / "released" / kind / "results", tmp_path / "results")
    assert "the state bears" in run("claim", folder, "--overhead-rate", "0.1")


def test_schools_are_told_apart_by_their_whole_name_and_their_town():
    listed = [
        *(("第一小学校 北校舎", "甲町"), ("第一小学校 南校舎", "甲町"), ("第一小学校 本館", "乙町")),
        *(("School No. 1", ""), ("School No. 2", ""), ("学校法人港学園 山手中学校 A棟", "")),
    ]
    buildings = [{"building": f"B{at}", "name": name, "municipality": town} for at, (name, town) in enumerate(listed)]
    schools = draft_claim(assess([COLUMN], drift(0.01), buildings=buildings), TERMS).schools
    assert [(school.name, len(school.blocks)) for school in schools] == [
        *(("第一小学校 (甲町)", 2), ("第一小学校 (乙町)", 1)),
        *(("School No. 1", 1), ("School No. 2", 1), ("学校法人港学園 山手中学校", 1)),
    ]
