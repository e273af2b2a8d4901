"""Small models whose rows are worked out by hand: bays of 6 m, storeys of 3.5 m, columns 600 and girders 700 deep."""

import re
from collections import Counter

import pandas as pd
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

import crackcost
from crackcost.commands.importing import import_file
from crackcost.errors import InputError
from crackcost.inputs.imports.stbridge import read_stbridge
from stbridge_drawing import COLUMN, GIRDER, WALL, Drawing
from studies import write_study

TWO_PORTALS = {"C_1": 1, "C_2": 1, "G_3": 1, "C_4": 2, "C_5": 2, "G_6": 2}


def test_a_column_split_between_floors_is_one_column():
    model = Drawing(0, 3500).column(0, 0, 1750).column(0, 1750, 3500).column(6000, 0, 3500).girder(3500)
    assert model.rows("kind", "length_mm") == [["column", 2800], ["column", 2800], ["beam", 5400]]
    assert "1 column pieces" in model.said


def test_a_column_through_two_storeys_has_a_clear_length_in_each():
    model = Drawing(0, 3500, 7000).portal(0, 7000).girder(3500)
    assert model.rows("storey", "length_mm") == [[1, 2800], [2, 2800]] * 2 + [[2, 5400], [1, 5400]]


@pytest.mark.parametrize(
    "levels", [(), (0,), (0, 3500), (3500, 7000), (0, 7000), (-200, 0, 1800, 3500, 7000, 9000)], ids=str
)
def test_levels_that_are_missing_or_empty(levels):
    model = Drawing(*levels).portal().portal(3500, 7000)
    assert model.read()["storey"].to_dict() == TWO_PORTALS
    assert list(model.storeys["height_mm"]) == [3500, 3500]


def test_a_ridge_is_no_storey():
    model = Drawing(0, 3500).portal().column(9000, 0, 5500)
    assert model.rows("storey", "length_mm")[2] == [1, 5500]


def test_storeys_of_other_materials_are_named():
    model = Drawing(0, 3500, 7000, 10500).portal(kind_structure="SRC").portal(3500, 7000)
    model.portal(7000, 10500, kind_structure="S")
    assert model.rows("storey") == [[1]] * 3
    assert list(model.storeys["weight_kn"]) == [2 * 6 * 5 * 12]
    assert "0 to 3500 mm: it is taken as rigid ground" in model.said
    assert "7000 to 10500 mm: its weight is added" in model.said


def test_a_basement_is_storey_one():
    model = Drawing(0, 3500).portal(-3000, 0).portal()
    model.stories += '<StbStory height="-3000" kind="BASEMENT"/>'
    assert model.read()["storey"].to_dict() == TWO_PORTALS
    assert "Basements count as storeys" in model.said


def test_offsets_turns_and_slopes():
    model = Drawing(0, 3500).column(0, 0, 3500, offset_top_X=300).column(6000, 0, 3500, rotate=-90).girder(3500)
    members = model.column(9000, 0, 3500, lean=3500 * 3 // 4).read()
    assert list(members["length_mm"]) == [2800, 2800, 3500 * 5 / 4, 6000 - 600 - 250]
    turned = members.loc["C_2", ["depth_mm", "tension_bars", "hoops", "hoops_y"]]
    assert list(turned) == [500, "4-D22", "3-D10@100", "2-D10@100"]


def test_a_cantilever_is_skipped():
    model = Drawing(0, 3500).portal().girder(3500, 6000, 8000, id_section=2)
    model.more = f'<StbSecBeam_RC id="2" isCanti="true">{GIRDER}</StbSecBeam_RC>'
    assert (len(model.read()), "1 cantilevers" in model.said) == (3, True)


def three_types(position, top, bottom, more=""):
    return (
        f'<StbSecBarBeam_RC_ThreeTypes pos="{position}" D_main="D25" N_main_top_1st="{top}" '
        f'N_main_bottom_1st="{bottom}" {more}/>'
    )


def stretch(order, bars):
    layers = "".join(f'<StbSecBarBeamSimpleMain pos="{pos}" step="1" D="D25" N="{bars}"/>' for pos in ("TOP", "BOTTOM"))
    return f'<StbSecBarArrangementBeam_RC order="{order}">{layers}</StbSecBarArrangementBeam_RC>'


SECTIONS = {
    "a second size": (
        "Column",
        COLUMN.replace("D_band", 'D_2nd_main="D16" N_2nd_main_X_1st="2" D_band'),
        {"tension_bars": "3-D22+2-D16", "tension_bars_y": "4-D22"},
    ),
    "a maker's hoop": ("Column", COLUMN.replace('"D10"', '"KH13"'), {"hoops": "2-D13@100"}),
    "an old grade": ("Column", COLUMN.replace("D_band", 'strength_main="SD35" D_band'), {"fy_mpa": "SD35"}),
    "round": (
        "Column",
        '<StbSecCircle D="700"/><StbSecCircle_Column_Same D_main="D25" count_main="12"/>',
        {"shape": "round", "width_mm": 700, "depth_mm": 700, "total_bars": 12, "tension_bars": "3-D25"},
    ),
    "unlike ends": (
        "Beam",
        GIRDER + three_types("START", 6, 4) + three_types("CENTER", 2, 9) + three_types("END", 4, 2),
        {"tension_bars": "4-D25"},
    ),
    "a haunch at the far end": (
        "Beam",
        '<StbSecBeam_RC_Haunch pos="CENTER" width="350" depth="650"/>'
        '<StbSecBeam_RC_Haunch pos="END" width="350" depth="900"/>' + three_types("START", 3, 3),
        {"width_mm": 350, "depth_mm": 775},
    ),
    "stretches": ("Beam", GIRDER + stretch(2, 2) + stretch(3, 3) + stretch(1, 5), {"tension_bars": "4-D25"}),
    "bar by bar": (
        "Beam",
        GIRDER + '<StbSecBarBeamComplexMain pos="TOP"><StbSecBarBeamComplexMainLine step="1" depth="60" D="D22">'
        "<Loc/><Loc/><Loc/></StbSecBarBeamComplexMainLine></StbSecBarBeamComplexMain>"
        '<StbSecBarBeamComplexStirrup D="D10" pitch="150"><Loc/><Loc/></StbSecBarBeamComplexStirrup>',
        {"depth_mm": 700, "tension_bars": "3-D22", "hoops": "2-D10@150"},
    ),
    "two faces": (
        "Wall",
        WALL + '<StbSecBarWall_RC_InsideAndOutside pos="HORIZONTAL_OUTSIDE">'
        '<StbSecBarWall_RC_All D="D13" pitch="150" strength="SD295A"/></StbSecBarWall_RC_InsideAndOutside>',
        {"hoops": "2-D13@150", "hoop_fy_mpa": "295"},
    ),
}


@pytest.mark.parametrize("name", SECTIONS)
def test_sections(name):
    kind, section, expected = SECTIONS[name]
    model = Drawing(0, 3500).portal().wall()
    model.sections[kind] = section
    row = model.read().loc[{"Column": "C_1", "Beam": "G_3", "Wall": "W_4"}[kind]]
    assert row[list(expected)].to_dict() == expected


def test_the_projects_cover_and_grades():
    model = Drawing(0, 3500).portal()
    model.more = (
        '<StbCommon strength_concrete="Fc27"><StbReinforcementStrength D="D22" strength="SD390"/>'
        '<StbColumn_RC_RebarPositionApply set_default="true" depth_cover="45"/></StbCommon>'
    )
    assert model.rows("fc_mpa", "fy_mpa", "cover_mm")[0] == ["27", "390", 45]


def test_wall_pieces_and_spandrels():
    model = Drawing(0, 3500, 7000).portal().portal(3500, 7000).wall(0, 1200).wall(1200, 3500).wall(3500, 4500)
    assert model.rows("storey", "depth_mm", "length_mm", "tension_bars")[-2] == [1, 5400, 2800, "10-D22"]
    assert model.rows("storey", "kind", "depth_mm", "length_mm")[-1] == [2, "wall_girder", 1000, 5400]


def test_openings_above_each_other_share_their_length():
    model = Drawing(0, 3500).portal().wall(inner='<StbOpenId id="1"/><StbOpenId id="2"/>')
    model.more = "".join(
        f'<StbOpen id="{n}" position_X="{x}" position_Y="{y}" length_X="1000" length_Y="600"/>'
        for n, x, y in ((1, 1000, 300), (2, 1500, 1500))
    )
    assert model.rows("opening_length_mm", "opening_height_mm")[-1] == [1500, 1200]


def test_a_wall_slit_on_three_sides_hangs_from_its_girder(tmp_path):
    model = Drawing(0, 3500).portal().wall(slit_bottom=25, slit_left=35, slit_right=35)
    columns = ("kind", "depth_mm", "length_mm", "end_depth_mm", "end_length_mm")
    assert model.rows(*columns)[-1] == ["wall_girder", 2800, 5400, 700, 35]
    (tmp_path / "model.stb").write_text(str(model))
    import_file(tmp_path / "model.stb", tmp_path)
    write_study(tmp_path, responses=[{"storey": 1, "peak_drift": 0.01}])
    assert "W_4" in set(crackcost.assess(tmp_path).members["member"])


@pytest.mark.parametrize(
    ("thickness", "slits", "reason"),
    [(1, (), "without a usable size"), (180, ("upper", "bottom", "left", "right"), "slits part")],
)
def test_walls_that_are_skipped(thickness, slits, reason):
    model = Drawing(0, 3500).portal().wall(**{f"slit_{side}": 25 for side in slits})
    model.sections["Wall"] = WALL.replace("180", str(thickness))
    assert (len(model.read()), reason in model.said) == (3, True)


def test_names_are_unique():
    model = Drawing(0, 3500).column(0, 0, 3500, id=1).column(6000, 0, 3500, id=1)
    assert list(model.read().index) == ["C_1", "C_1.2"]


def test_a_spoilt_number_is_not_zero():
    with pytest.raises(InputError, match="row 4, column X, value '6,000'"):
        read_stbridge(str(Drawing(0, 3500).portal()).replace('X="6000"', 'X="6,000"'), "model.stb")


WHOLE = str(Drawing(0, 3500, 7000).portal().portal(3500, 7000).wall(slit_left=25).wall(3500, 7000, slit_bottom=25))
VALUES = [found.span() for found in re.finditer(r'(?<==")[^"]*', WHOLE)]
ODD = ["", "0", "-1", "1", "2", "0.001", "3500", "1e9", "-1e9", "1e99", "nan", "x", "D1", "=1", "true"]


@settings(max_examples=150)
@given(st.dictionaries(st.sampled_from(VALUES), st.sampled_from(ODD), max_size=5))
def test_a_mangled_model_ends_in_tables_or_an_input_error(changes):
    text = WHOLE
    for (start, end), value in sorted(changes.items(), reverse=True):
        text = text[:start] + value + text[end:]
    try:
        tables = read_stbridge(text, "model.stb").tables
    except InputError:
        return
    assert set(tables["members"]["storey"]) == set(tables["storeys"]["storey"])
    assert (tables["storeys"][["height_mm", "weight_kn"]] > 0).all(axis=None)
    assert (tables["members"][["width_mm", "depth_mm", "length_mm"]] > 0).all(axis=None)


@pytest.mark.parametrize("name", ["v201_ss7_rc2f", "v13_asin_rc3f", "v13_rc3f_sjis_decl"])
def test_every_element_of_a_real_model_is_a_row_or_in_the_notes(real_data, tmp_path, name):
    file = real_data / "stbridge" / f"{name}.stb"
    import_file(file, tmp_path)
    notes = (tmp_path / "import-notes.txt").read_text(encoding="utf-8-sig")
    names = [*pd.read_csv(tmp_path / "members.csv")["member"]]
    names += [name for listed in re.findall(r"(?m)^Skipped \d.*?: (.*)", notes) for name in listed.split(", ")]
    tags = "Column|Girder|Wall|Beam|Post|Brace|Slab|Parapet|Footing|Pile"
    ids = re.findall(rf'<Stb(?:{tags}) id="(\d+)"', file.read_bytes().decode("latin-1"))
    assert Counter(name.rpartition("_")[2] for name in names) == Counter(ids)


def test_a_real_steel_building_is_refused_with_its_counts(real_data, tmp_path):
    with pytest.raises(InputError, match=r"40 steel columns.*17 foundation girders"):
        import_file(real_data / "stbridge" / "v202_ss7_steel_cp932.stb", tmp_path)


@pytest.mark.parametrize("levels", [(), (0,)])
def test_one_floor_of_girders_is_imported_unless_it_is_the_foundation(levels):
    drawing = Drawing(*levels).girder(0).girder(0, 7000, 12000, isFoundation="true")
    imported = read_stbridge(str(drawing), "model.stb")
    assert list(imported.tables) == ["members"]
    assert imported.tables["members"][["member", "storey", "length_mm"]].to_numpy().tolist() == [["G_1", 1, 6000]]
    assert imported.lists["Skipped 1 foundation girders"] == ["G_2"]
    with pytest.raises(InputError, match="nothing to assess"):
        Drawing(*levels).girder(0, isFoundation="true").read()
