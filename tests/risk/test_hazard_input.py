"""One curve, given in each way; and those that are refused or cautioned."""

import json

import numpy as np
import pytest

import crackcost
from crackcost.inputs.study.risk_study import RiskStudy
from risk.owner import HAZARD, LEVELS_CMS, NEW, OLD, rate_at, risk
from studies import run, write_study

PLACED = [OLD | {"latitude": 35.0, "longitude": 139.0}, NEW | {"latitude": 35.1, "longitude": 139.0}]


def chance(pgv_cms, years):
    return -np.expm1(-rate_at(pgv_cms) * years)


def jshis(**changes):
    levels = np.array([0, *LEVELS_CMS])
    content = {
        "status": "Success",
        "sim": {"type": "bv", "unit": "cm/s", "value": levels.tolist()},
        "prob": {"value": [1.0, *chance(LEVELS_CMS, 30)]},
        "metaData": {"meshcode": "52394000", "version": "Y2020", "case": "AVR", "eqcode": "TTL_MTTL", "t": "T30"},
    }
    return json.dumps(content | changes)


def openquake(measure="PGV"):
    lines = [
        f"#,,,\"imt='{measure}', investigation_time=50, kind='mean'\"",
        "lon,lat,depth," + ",".join(f"poe-{each}" for each in LEVELS_CMS),
        *(
            f"139.0,{north},0," + ",".join(map(str, chance(LEVELS_CMS / more, 50)))
            for north, more in ((35, 1), (35.1, 2))
        ),
    ]
    return "\n".join(lines)


def study_of(folder, hazard, buildings=PLACED, **files):
    for name, text in files.items():
        (folder / name.replace("__", ".")).write_text(text)
    return write_study(folder, buildings=buildings, hazard=hazard)


def pgvs_475(folder):
    study = RiskStudy(folder)
    assert not study.faults and not study.without_hazard
    return [float(hazard.pgv_at(np.array(1 / 475))) for hazard in study.hazards.values()]


@pytest.mark.parametrize(
    "rows",
    [
        HAZARD[::-1],
        [{"最大速度": each, "年超過確率": chance(each, 1)} for each in LEVELS_CMS],
        [{"最大速度": each, "30年超過確率": f"{100 * chance(each, 30)}%"} for each in LEVELS_CMS],
        [{"pgv_cms": each, "probability": chance(each, 50), "years": 50} for each in LEVELS_CMS],
        [{"PGV (m/s)": each / 100, "return_period": 1 / rate_at(each)} for each in LEVELS_CMS],
    ],
)
def test_a_plain_table(tmp_path, rows):
    assert pgvs_475(study_of(tmp_path, rows)) == pytest.approx([80, 80])


def test_jshis_is_on_bedrock_and_takes_each_buildings_soil(tmp_path):
    buildings = [OLD | {"vs30_ms": 400}, NEW | {"vs30_ms": 207.5}]
    folder = study_of(tmp_path, [{"file": "hzcv.json"}], buildings, hzcv__json=jshis())
    assert pgvs_475(folder) == pytest.approx([80, 80 * 1.75], rel=0.002)
    assert not [each for each in RiskStudy(folder).notices if each.code.startswith("hazard")]


def test_openquakes_sites_go_to_the_nearest_buildings_and_own_rows_win(tmp_path):
    assert pgvs_475(study_of(tmp_path, [{"file": "oq.csv"}], oq__csv=openquake())) == pytest.approx([80, 160])
    own = [row | {"building": "new"} for row in HAZARD]
    assert pgvs_475(study_of(tmp_path, [*own, {"file": "oq.csv"}])) == pytest.approx([80, 80])


@pytest.mark.parametrize(
    ("content", "told"),
    [
        (openquake("PGA"), "PGA.*peak ground velocity"),
        (jshis(status="Error"), "a request that failed"),
        (jshis(sim={"type": "pga", "unit": "gal", "value": []}), "peak ground velocity"),
        (jshis(metaData={}), "their years"),
        (jshis(prob={"value": [1, 0.5]}), "neither J-SHIS's JSON"),
        ("[1, 2]", "neither J-SHIS's JSON"),
    ],
)
def test_a_file_that_is_no_curve_of_pgv_is_refused_by_name(tmp_path, content, told):
    with pytest.raises(crackcost.InputError, match=f"curve.txt.*{told}"):
        crackcost.risk(study_of(tmp_path, [{"file": "curve.txt"}], curve__txt=content))


def test_a_real_export_in_pga_is_refused(tmp_path, real_data):
    folder = study_of(
        tmp_path, [{"file": "oq.csv"}], oq__csv=(real_data / "hazard/openquake_pga_curves.csv").read_text()
    )
    for command in (("check", folder), ("risk", folder, "--out", tmp_path / "out")):
        assert "PGA" in run(*command, code=2)
    assert not (tmp_path / "out").exists()


@pytest.mark.parametrize(
    ("rows", "told"),
    [
        ([{"pga_g": 0.1, "annual_rate": 0.01}], "acceleration or intensity cannot be used"),
        ([{"pgv_cms": 10, "probability": 0.5}], "give the years"),
        ([{"pgv_cms": 10, "probability": 10, "years": 50}], "probability"),
        ([{"pgv_cms": 10, "annual_rate": 0.01}, {"pgv_cms": 20, "annual_rate": 0.02}], "exceeded more often"),
        ([row | {"years": 50} for row in HAZARD], "put them under probability"),
        ([row | {"soil": "soil.csv"} for row in HAZARD], "only for a curve on bedrock"),
        ([{"pgv_cms": 10, "annual_rate": 0.01}], "at least two levels"),
        ([row | {"building": "gone"} for row in HAZARD], "gone"),
    ],
)
def test_a_faulty_table_is_refused(rows, told):
    with pytest.raises(crackcost.InputError, match=told):
        risk(hazard=rows)


@pytest.mark.parametrize(
    ("rows", "code"),
    [
        (HAZARD, None),
        ([row for row in HAZARD if row["pgv_cms"] < 100], "hazard_ends_early"),
        ([row for row in HAZARD if row["pgv_cms"] > 40], "hazard_starts_late"),
        ([row | {"on_bedrock": "yes"} for row in HAZARD], "hazard_without_soil"),
        ([row | {"annual_rate": 100 * row["annual_rate"] / 4} for row in HAZARD], "hazard_implausible"),
    ],
)
def test_a_doubtful_curve_is_cautioned(rows, code):
    found = risk([NEW], rows, years=0)
    assert {each for each in found.notices["code"] if each.startswith("hazard")} == {code} - {None}
    assert found.risk["lower_bound"][0] == (code in ("hazard_ends_early", "hazard_starts_late"))


def test_a_building_without_a_curve_is_left_out_and_named():
    with pytest.warns(crackcost.MissingBuildingsWarning, match="no hazard curve"):
        found = risk(hazard=[row | {"building": "new"} for row in HAZARD], years=0)
    assert list(found.risk["building"]) == ["new"] and found.run["buildings_missing"] == ["old"]


def test_no_figure_is_given_beyond_either_end_of_a_curve():
    def of_periods(*years):
        rows = [{"pgv_cms": 80 * (each / 475) ** 0.5, "return_period": each} for each in years]
        return risk([NEW], rows, years=0)

    rare, frequent = of_periods(500, 1000, 2500), of_periods(1, 10, 474.56)
    assert rare.risk["pml_pct"].isna().all() and "hazard_starts_late" in set(rare.notices["code"])
    assert rare.return_periods.query("years < 500")[["mean_loss", "exceeded_loss"]].isna().all(axis=None)
    assert frequent.risk["pgv_475_cms"][0] == pytest.approx(80, rel=0.001)
    assert frequent.return_periods.query("years > 500")[["mean_loss", "exceeded_loss"]].isna().all(axis=None)


def test_a_curve_saved_under_the_tables_name_is_cautioned_far_from_its_mesh(tmp_path):
    (tmp_path / "hazard.json").write_text(jshis())
    rows = [PLACED[0] | {"vs30_ms": 400}, NEW | {"latitude": 43.06, "longitude": 141.35}]
    study = RiskStudy(write_study(tmp_path, buildings=rows))
    far = [each.building for each in study.notices if each.code == "hazard_of_elsewhere"]
    assert list(study.hazards) == ["old", "new"] and far == ["new"]


def test_a_site_without_a_curve_matters_only_to_its_own_buildings(tmp_path):
    empty = "\n140,36,0," + ",".join("0" * len(LEVELS_CMS))
    folder = study_of(tmp_path, [{"file": "oq.csv"}], oq__csv=openquake() + empty)
    assert pgvs_475(folder) == pytest.approx([80, 160])
    assert "hazard_taken_at_surface" in {each.code for each in RiskStudy(folder).notices}
