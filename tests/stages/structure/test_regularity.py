import re

import pandas as pd
import pytest

import crackcost
from crackcost.commands.importing import import_file
from crackcost.commands.inventories import export_generated
from crackcost.outputs import reports
from crackcost.resources import INVENTORIES
from outputs.test_pages import pages
from studies import BEAM, COLUMN, WALL, assess, storeys_of, up_to, write_study

COLUMNS, BEAMS, WALLS = COLUMN | {"count": 12}, BEAM | {"count": 10}, WALL | {"count": 4}
CODES = ["soft_storey", "eccentric"]


def named(results):
    return results.notices[results.notices["code"].isin(CODES)].set_index("code")["subjects"].to_dict()


def standing_still(members, **tables):
    storeys = dict.fromkeys(member["storey"] for member in members)
    return assess(members, [{"storey": at, "direction": "xy", "peak_drift": 0} for at in storeys], **tables)


def on(storeys, *members):
    return [each | {"storey": at, "member": f"{at}{each['member']}"} for at in storeys for each in members]


def ratio_in(subjects):
    return float(re.search(r"\((.*?)\)", subjects)[1])


def test_the_stiffness_ratio_by_hand():
    """T = 0.14 s gives A2 = 1.180, so the shears are 1 and 0.590. With stiffnesses 1 and 3, rs is 1 and 5.08."""
    storeys = [
        {"storey": at, "height_mm": 3500, "weight_kn": 1000, "yield_shear_kn": shear_kn, "yield_drift": 0.005}
        for at, shear_kn in ((1, 1000), (2, 3000))
    ]
    assert named(standing_still(up_to(2, COLUMNS), storeys=storeys)) == {"soft_storey": "1F x (0.33), 1F y (0.33)"}


@pytest.mark.parametrize(
    ("members", "soft"),
    [
        (up_to(6, COLUMNS, BEAMS) + on(range(2, 7), WALLS), ["1F"]),
        (up_to(6, COLUMNS, BEAMS) + on(range(3, 7), WALLS), ["1F", "2F"]),
        (up_to(6, COLUMNS, BEAMS) + on([1, 2, 4, 5, 6], WALLS), ["3F"]),
        (up_to(4, COLUMNS, BEAMS) + on([2, 3, 4], WALLS | {"structural": "secondary"}), ["1F"]),
        (on([1], COLUMNS | {"length_mm": 5500}, BEAMS) + on([2, 3, 4], COLUMNS, BEAMS), ["1F"]),
    ],
    ids=["piloti", "two open storeys", "open middle storey", "secondary walls", "tall storey"],
)
def test_soft_storeys_are_named(members, soft):
    assert sorted(re.findall(r"\dF", named(standing_still(members))["soft_storey"])) == soft


def test_walls_that_stop_are_named_though_the_mean_hides_them():
    members = on([1], COLUMNS | {"width_mm": 900, "depth_mm": 900}) + on(range(2, 6), WALL | {"axial_kn": 9000})
    subjects = named(standing_still(members))["soft_storey"]
    assert subjects.startswith("1F x") and ratio_in(subjects) > 0.6


@pytest.mark.parametrize(
    ("members", "weights_kn"),
    [
        (up_to(15, COLUMNS, BEAMS), None),
        (up_to(15, COLUMNS), None),
        (up_to(3, COLUMNS) + on([1], BEAMS), None),
        (up_to(12, COLUMNS, BEAMS, WALL), None),
        (up_to(6, COLUMNS, BEAMS) + on([1, 2, 3], WALLS), None),
        (up_to(5, COLUMNS, BEAMS) + on([1], WALL | {"count": 10}), None),
        (up_to(4, COLUMNS, BEAMS) + on([5], WALL | {"count": 2}), [4000] * 4 + [400]),
        (up_to(4, COLUMNS, BEAMS) + on([5], WALL | {"count": 2, "axial_kn": 200}), None),
        (up_to(4, COLUMNS, BEAMS) + on(["PH1"], WALLS), None),
        (on(["B1"], COLUMNS, BEAMS) + up_to(3, COLUMNS, BEAMS, WALLS), None),
        (up_to(4, COLUMNS, BEAMS) + on([2, 3, 4], WALLS | {"structural": "no"}), None),
    ],
    ids=[
        *("even frame", "no beams", "some beams", "cantilever wall", "walls end below the top", "stiff basement"),
        *("light penthouse", "penthouse by its load", "named penthouse", "named basement", "partitions"),
    ],
)
def test_ordinary_buildings_are_not(members, weights_kn):
    storeys = weights_kn and [{"storey": at, "weight_kn": each} for at, each in enumerate(weights_kn, 1)]
    assert named(standing_still(members, storeys=storeys)) == {}


def corner_columns(**south):
    """At the corners of 12 m by 8 m."""
    return [
        COLUMN | {"member": f"C{x}-{y}", "direction": "xy", "x_mm": x, "y_mm": y} | (south if y == 0 else {})
        for x in (0, 12000)
        for y in (0, 8000)
    ]


def test_the_eccentricity_ratio_by_hand():
    """The southern columns are twice as stiff both ways, so rigidity is at y = 8 / 3 and e = 4 / 3.

    KR = 4 (8 / 3)² + 2 (16 / 3)² + 6 × 6² = 301.3, K = 6, and Re = 1.333 / 7.087.
    """
    doubled = [each | {"member": f"{each['member']}'", "axial_kn": 0} for each in corner_columns() if each["y_mm"] == 0]
    assert named(standing_still(corner_columns() + doubled)) == {"eccentric": "1F x (0.19)"}
    assert named(standing_still(corner_columns())) == {}
    assert "1F x" in named(standing_still(corner_columns(axial_kn=3000)))["eccentric"]


def office(columns_mm, *walls_mm):
    """Five storeys of 18 m by 18 m. A wall's place is (along, across), and it stands so in both directions."""
    members = [COLUMNS | {"direction": "xy", "axial_kn": 1250, "x_mm": columns_mm, "y_mm": columns_mm}]
    members += [BEAMS | {"member": f"G{direction}", "direction": direction} for direction in "xy"]
    for at, (along_mm, across_mm) in enumerate(walls_mm):
        wall = WALL | {"count": 2 // len(walls_mm), "axial_kn": 2500}
        members.append(wall | {"member": f"Wx{at}", "direction": "x", "x_mm": along_mm, "y_mm": across_mm})
        members.append(wall | {"member": f"Wy{at}", "direction": "y", "x_mm": across_mm, "y_mm": along_mm})
    return up_to(5, *members)


@pytest.mark.parametrize("buildings", [[{"floor_area_m2": 1620}], None])
@pytest.mark.parametrize(
    ("members", "is_named"),
    [
        (office(11000, (9000, 0)), True),
        (office(11000, (9000, 9000)), False),
        (office(9000, (9000, 9000)), False),
        (office(9000, (9000, 0), (9000, 18000)), False),
        (office(None, (9000, 0)), False),
    ],
    ids=["corner", "middle", "one point", "symmetric", "columns without places"],
)
def test_walls_in_a_corner_are_named(members, is_named, buildings):
    assert list(named(standing_still(members, buildings=buildings))) == (["eccentric"] if is_named else [])


def test_buildings_of_one_study_are_judged_apart():
    inventories = {
        "corner": office(11000, (9000, 0)),
        "low": up_to(2, COLUMNS),
        "open": up_to(3, COLUMNS) + on([3], WALLS),
    }
    members = [each | {"building": name} for name, rows in inventories.items() for each in rows]
    notices = assess(members, storeys_of(5, direction="xy", peak_drift=0)).notices.query("code in @CODES")
    assert notices[["building", "code"]].to_numpy().tolist() == [["corner", "eccentric"], ["open", "soft_storey"]]


def test_the_school_and_exported_ledger_rows_are_regular(tmp_path):
    assert named(crackcost.assess(INVENTORIES / "school")) == {}
    ledger = [
        {"building": f"{use}{count}", "use": use, "storeys": count, "floor_area_m2": 500 * count, "year": 1978}
        for use in ("housing", "school", "office")
        for count in (3, 12)
    ]
    study = write_study(tmp_path, buildings=ledger, earthquakes=[{"pgv_cms": 1}])
    export_generated(study, [row["building"] for row in ledger], None)
    (study / "earthquakes.csv").unlink()
    assert named(crackcost.assess(write_study(study, responses=storeys_of(12, peak_drift=0)))) == {}


@pytest.mark.parametrize(
    ("file", "storeys"), [("v13_asin_rc3f", []), ("v13_rc3f_sjis_decl", []), ("v201_ss7_rc2f", ["2F", "2F"])]
)
def test_imported_models(real_data, tmp_path, file, storeys):
    """The last has four walls set round its first storey, but only two, at one corner, in its second."""
    import_file(real_data / "stbridge" / f"{file}.stb", tmp_path)
    responses = pd.read_csv(tmp_path / "storeys.csv")[["storey"]].assign(direction="xy", peak_drift=0)
    found = named(crackcost.assess(write_study(tmp_path, responses=responses)))
    assert re.findall(r"\dF", found.pop("eccentric", "")) == storeys and not found


@pytest.mark.parametrize(
    ("lang", "words"), [("en", ["Soft storey", "Torsion is not modelled"]), ("ja", ["ピロティ", "ねじれ"])]
)
def test_page_one_names_them(lang, words):
    members = [each for each in office(11000, (9000, 0)) if not each["member"].startswith("1W")]
    first = " ".join(pages(reports.building_report(standing_still(members), "building", lang))[0].split())
    assert all(each in first for each in words)
