"""Offsets, low walls, coupling beams and bar details. Every expected figure is worked out by hand."""

import re
from pathlib import Path

import pandas as pd
import pytest
from pypdf import PdfReader

import crackcost
from crackcost.commands.importing import import_file
from crackcost.inputs.imports.stbridge import read_stbridge
from stbridge_drawing import COLUMN, GIRDER, WALL, Drawing
from studies import run, write_study

CASES = Path(__file__).parents[2] / "cases" / "models"
SIZES = ("kind", "depth_mm", "length_mm")


def case(name, *changes):
    text = (CASES / f"{name}.stb").read_text(encoding="utf-8")
    for old, new in changes:
        assert old in text
        text = text.replace(old, new)
    return read_stbridge(text, name).tables["members"].set_index("member")


def cells(members, name, *columns):
    return members.loc[name, list(columns)].tolist()


def lengths(members, kind):
    return members[members["kind"] == kind]["length_mm"].to_dict()


def offsets(**by_node):
    """As n3=(x, z). A portal's nodes are 1 and 2 up its first column, and 3 and 4 up its second."""
    listed = (f'<StbWallOffset id_node="{n[1:]}" offset_X="{x}" offset_Z="{z}"/>' for n, (x, z) in by_node.items())
    return f"<StbWallOffsetList>{''.join(listed)}</StbWallOffsetList>"


def opening(x, y, length, height, more=""):
    return f'<StbOpen position_X="{x}" position_Y="{y}" length_X="{length}" length_Y="{height}" {more}/>'


def portal():
    return Drawing(0, 3500).portal()


@pytest.mark.parametrize("file", sorted(CASES.glob("*.stb")), ids=lambda file: file.stem)
def test_every_case_can_be_priced(file, tmp_path):
    import_file(file, tmp_path)
    drifts = [{"storey": 1, "direction": way, "peak_drift": 0.005} for way in ("x", "y")]
    has_y = set(pd.read_csv(tmp_path / "members.csv")["direction"]) != {"x"}
    write_study(tmp_path, responses=drifts[: 1 + has_y])
    assert crackcost.assess(tmp_path).scenarios["total_cost"][0] > 0


def test_the_base_case():
    members = case("base")
    assert list(members["length_mm"]) == [2800] * 4 + [5200, 5500] * 2 + [2800]
    assert cells(members, "W_1", "opening_length_mm", "opening_height_mm", "x_mm", "y_mm") == [1000, 2000, 3000, 0]
    assert "caution" not in members


def test_a_wall_offset_makes_a_spandrel():
    members = case("wall-offset-spandrel")
    assert cells(members, "W_1", *SIZES, "structural") == ["wall_girder", 900, 5200, "no"]
    expected = {"C_1.x": 1900, "C_1.y": 2800, "C_2.x": 1900, "C_2.y": 2800, "C_3": 2800, "C_4": 2800}
    assert lengths(members, "column") == expected
    assert cells(members, "C_1.y", "direction", "depth_mm", "tension_bars", "hoops") == ["y", 500, "5-D25", "4-D13@100"]
    # A column in two rows carries its load once.
    concrete_m3 = 0.4 * (2 * 1.9 + 2 * 2.8) + 0.28 * (2 * 5.2 + 2 * 5.5) + 0.18 * 0.9 * 5.2
    assert list(members["axial_kn"].dropna()) == pytest.approx([(36 * 7 + 24 * concrete_m3) / 4] * 6, abs=0.1)


def test_two_walls_on_the_same_nodes_are_a_spandrel_and_a_hanging_wall():
    low, high = offsets(n2=(0, -2500), n4=(0, -2500)), offsets(n1=(0, 2200), n3=(0, 2200))
    members = portal().wall(inner=low).wall(inner=high).read()
    assert members.loc[["W_4", "W_5"], "depth_mm"].tolist() == [1000, 600]
    assert members.loc["C_1.x", "length_mm"] == 1200


def test_a_slit_frees_the_column_beside_a_spandrel():
    members = portal().wall(0, 1000, slit_left=25).read()
    assert lengths(members, "column") == {"C_1": 2800, "C_2.x": 1800, "C_2.y": 2800}


def test_a_wall_drawn_to_the_faces_of_its_frame_is_whole():
    model = portal().wall(inner=offsets(n1=(300, 0), n2=(300, -1200), n3=(-300, 0), n4=(-300, -1200)))
    model.sections["Beam"] = GIRDER.replace("700", "1200")
    assert model.rows(*SIZES, "tension_bars")[-1] == ["wall", 5400, 2300, "10-D22"]


def test_a_wall_drawn_back_from_a_column_is_shorter_and_lacks_its_bars():
    members = portal().wall(inner=offsets(n3=(-4000, 0), n4=(-4000, 0))).read()
    assert cells(members, "W_4", *SIZES, "x_mm") == ["wall", 1700, 2800, 1150]
    assert pd.isna(members.loc["W_4", "tension_bars"])


def test_a_ribbon_window_leaves_short_columns():
    members = case("opening-ribbon")
    assert members.loc[["W_1.spandrel", "W_1.hanging"], "depth_mm"].tolist() == [900, 700]
    assert members.loc[["C_1.x", "C_1.y", "C_3"], "length_mm"].tolist() == [1200, 2800, 2800]


def test_a_ribbon_up_to_the_girder_leaves_only_a_spandrel():
    members = portal().wall(inner=opening(0, 1100, 6000, 2400)).read()
    assert lengths(members, "wall_girder") == {"W_4.spandrel": 5400}
    assert members.loc["C_2.x", "length_mm"] == 1700


def test_a_door_beside_a_ribbon_frees_the_foot_of_its_column():
    members = portal().wall(inner=opening(300, 0, 900, 2000) + opening(1300, 900, 4400, 1100)).read()
    assert members.loc[["C_1.x", "C_2.x"], "length_mm"].tolist() == [2000, 1100]


def test_lowered_girders_shorten_columns_and_walls():
    members = case("girder-offset-z")
    assert [*lengths(members, "column").values(), members.loc["W_1", "length_mm"]] == [1800] * 5


@pytest.mark.parametrize("lowered", [{"offset_start_Z": -400, "offset_end_Z": -400}, {"level": -400}])
def test_what_a_lowered_girder_takes_from_one_storey_it_gives_to_the_next(lowered):
    model = Drawing(0, 3500, 7000).column(0, 0, 7000).column(6000, 0, 7000).girder(3500, **lowered).girder(7000)
    assert list(lengths(model.read(), "column").values()) == [2400, 3200] * 2


def test_a_column_starts_on_its_foundation_girder_or_its_own_offset():
    model = Drawing(0, 3500).column(0, 0, 3500).column(6000, 0, 3500, offset_bottom_Z=500).girder(3500)
    model.girder(0, isFoundation="true", offset_start_Z=-200, offset_end_Z=-200)
    assert lengths(model.read(), "column") == {"C_1": 3000, "C_2": 2300}


def test_a_landing_girder_shortens_its_columns():
    assert portal().girder(1800).read().loc["C_1.x", "length_mm"] == 1100


def test_girders_between_walls_are_coupling_beams():
    assert lengths(case("wall-building"), "beam") == {"G_2": 1500, "G_4": 1500}


def test_one_girder_over_three_walls():
    model = Drawing(0, 3500).girder(3500, 0, 9000).wall(end=2000).wall(start=3000, end=5000).wall(start=6800, end=9000)
    assert lengths(model.read(), "beam") == {"G_1": 1000, "G_1.2": 1800}


@pytest.mark.parametrize(("kind", "clear_mm"), [("WALL_SHEAR", 3700), ("WALL_NORMAL", 5400)])
def test_a_shear_wall_in_part_of_a_bay_holds_the_girder_and_a_partition_does_not(kind, clear_mm):
    assert lengths(portal().wall(end=2000, kind_wall=kind).read(), "beam") == {"G_3": clear_mm}


def test_a_via_node_on_a_column_parts_the_girder():
    members = case("via-node")
    assert lengths(members, "beam") == {"G_1": 2200, "G_1.2": 2200}
    assert members.loc["C_5", "length_mm"] == 2800


VIA = "<StbGirderViaNode><StbNodeIdOrder>{}</StbNodeIdOrder></StbGirderViaNode>"


@pytest.mark.parametrize("inner", ["", VIA.format("4 6"), VIA.format("2 4 99 6 8")])
def test_a_girder_over_four_columns(inner):
    model = Drawing(0, 3500)
    for x in (0, 3000, 7000, 12000):
        model.column(x, 0, 3500)
    assert list(model.girder(3500, 0, 12000, inner).read()["length_mm"]) == [2800] * 4 + [2400, 3400, 4400]


def test_a_via_node_in_mid_span_parts_nothing():
    model = Drawing(0, 3500).column(0, 0, 3500).column(6000, 0, 3500).girder(3500, inner=VIA.format(5))
    model.nodes[2500, 3500] = 5
    assert (lengths(model.read(), "beam"), "Skipped" in model.said) == ({"G_3": 5400}, False)


@pytest.mark.parametrize(("name", "columns_mm"), [("haunch-start", [2400, 2800]), ("haunch-end", [2800, 2400])])
def test_a_haunch_counts_the_same_at_either_end(name, columns_mm):
    members = case(name)
    assert members.loc["G_1", "depth_mm"] == 900
    assert members.loc[["C_1", "C_3"], "length_mm"].tolist() == columns_mm


@pytest.mark.parametrize(
    "figure",
    [
        '<StbSecHaunch width_start="400" depth_start="700" width_center="400" depth_center="600" '
        'width_end="500" depth_end="1000"/>',
        '<StbSecBeam_RC_Taper pos="START" width="400" depth="700"/>'
        '<StbSecBeam_RC_Taper pos="END" width="500" depth="1000"/>',
        '<StbSecBeamTaper start_width="400" start_depth="700" end_width="500" end_depth="1000"/>',
    ],
)
def test_haunches_of_each_version(figure):
    model = portal()
    model.sections["Beam"] = figure
    assert model.rows("width_mm", "depth_mm", "length_mm") == [[500, 600, 2800], [500, 600, 2500], [450, 850, 5400]]


def test_the_lighter_stirrups_count_at_either_end():
    end = '<StbSecBarBeam_RC_StartEnd pos="{}" D_stirrup="D10" N_stirrup="2" pitch_stirrup="{}"/>'
    for pitches in ((100, 200), (200, 100)):
        model = portal()
        model.sections["Beam"] = GIRDER + "".join(map(end.format, ("START", "END"), pitches))
        assert model.rows("hoops")[-1] == ["2-D10@200"]


def test_an_opening_counts_within_the_clear_panel():
    assert cells(case("opening-past-column"), "W_1", "opening_length_mm", "opening_height_mm") == [1000, 1900]


@pytest.mark.parametrize(
    ("hole", "clear_mm"),
    [
        (opening(5000, -200, 2000, 1200), [700, 1000]),
        (opening(1000, 2900, 3000, 400) + opening(2000, 500, 800, 600), [800, 600]),
        (opening(3000, 500, 2000, 800, 'rotate="90"'), [800, 2000]),
    ],
)
def test_more_openings(hole, clear_mm):
    assert portal().wall(inner=hole).rows("opening_length_mm", "opening_height_mm")[-1] == clear_mm


def test_an_opening_is_placed_from_the_first_corner():
    model = Drawing(0, 3500).column(0, 0, 3500).wall(start=6000, end=0, inner=opening(0, 0, 1000, 2000))
    assert model.rows("opening_length_mm")[-1] == [1000]


def test_unlike_faces_keep_their_area():
    # 198.6 / 100 + 71.33 / 200 = 2 * 198.6 / 169.6
    assert cells(case("wall-inside-outside"), "W_1", "hoops", "vertical_bars") == ["2-D16@169.6"] * 2


@pytest.mark.parametrize(
    ("nets", "hoops"),
    [
        ((("OUTSIDE", 300), ("INSIDE", 100)), "2-D13@150"),
        ((("OUTSIDE", 100), ("OUTSIDE", 200), ("INSIDE", 200)), "2-D13@200"),
    ],
)
def test_faces_and_zones_of_version_2_0(nets, hoops):
    model = portal().wall()
    net = '<StbSecBarWall_RC_InsideAndOutside pos="HORIZONTAL_{}" D="D13" pitch="{}"/>'
    model.sections["Wall"] = WALL + "".join(net.format(*each) for each in nets)
    assert model.rows("hoops")[-1] == [hoops]


@pytest.mark.parametrize(
    ("changes", "bars"),
    [
        ((), ["3-D25+2-D25", "5-D25+2-D25", 16]),
        ((('X="150"', 'X="350"'), ('X="650"', 'X="450"')), ["3-D25", "5-D25+2-D25", 16]),
        ((('isStructural="true"', 'isStructural="false"'),), ["3-D25", "5-D25", 12]),
    ],
)
def test_additional_bars(changes, bars):
    assert cells(case("additional-bars", *changes), "C_1", "tension_bars", "tension_bars_y", "total_bars") == bars


def test_bar_centres_give_the_cover():
    assert case("center-cover").loc["C_1", "cover_mm"] == 110 - 25 / 2 - 13
    assert case("base", ('depth_cover_top="40"', 'center_top="80"')).loc["G_1", "cover_mm"] == 80 - 25 / 2 - 13
    model = portal()
    model.more = '<StbColumn_RC_RebarPositionApply set_default="true" center="70"/>'
    assert model.rows("cover_mm")[0] == [70 - 22 / 2 - 10]


@pytest.mark.parametrize(
    ("attributes", "section", "words", "is_doubt"),
    [
        ({"condition_top": "PIN"}, COLUMN, "pinned end", True),
        ({"thickness_add_start_X": 25}, COLUMN, "added concrete", False),
        ({}, COLUMN + '<StbSecBarColumnXReinforced N_main_X="2"/>', "diagonal", True),
        ({}, COLUMN.replace("D_band", 'N_axial="4" D_band'), "core bars", False),
        ({}, COLUMN.replace("D22", "D10"), "placeholders", True),
        ({}, COLUMN + "<StbSecBarColumnRectSameComplex/>", "bar by bar", True),
    ],
)
def test_what_is_not_read_is_named(attributes, section, words, is_doubt):
    model = Drawing(0, 3500).column(0, 0, 3500, **attributes)
    model.sections["Column"] = section
    members = model.read()
    assert words in model.said
    assert words in members.loc["C_1", "caution"] if is_doubt else "caution" not in members


def test_a_gable_wall_is_doubted():
    assert "not rectangles" in portal().wall(inner=offsets(n2=(0, -2000))).read().loc["W_4", "caution"]


def test_a_steel_frame_is_on_page_one(tmp_path):
    import_file(CASES / "steel-with-cladding.stb", tmp_path / "study")
    write_study(tmp_path / "study", responses=[{"storey": 1, "direction": "x", "peak_drift": 0.005}])
    assert "4 steel columns" in run("assess", tmp_path / "study", "--out", tmp_path / "out")
    page = PdfReader(tmp_path / "out" / "reports" / "building.pdf").pages[0]
    assert "4 steel columns" in " ".join(page.extract_text().split())


def test_braces_and_a_steel_storey_are_doubted():
    model = Drawing(0, 3500, 7000).portal().portal(3500, 7000, kind_structure="S")
    model.more = '<StbBrace id="9"/>'
    (caution,) = set(model.read()["caution"])
    assert re.search("2 steel columns, 1 steel girders, 1 braces.*3500 to 7000 mm", caution)


@pytest.mark.parametrize(
    "axes",
    [
        '<StbX_Axis name="X1" distance="0"/><StbX_Axis name="X2" distance="6000"/><StbY_Axis name="Y1" distance="0"/>',
        '<StbParallelAxes X="1000" Y="0" angle="270"><StbParallelAxis name="X1" distance="-1000"/>'
        '<StbParallelAxis name="X2" distance="1"><StbNodeId id="3"/></StbParallelAxis></StbParallelAxes>'
        '<StbParallelAxes angle="0"><StbParallelAxis name="Y1" distance="0"/></StbParallelAxes>',
    ],
)
def test_places_and_grid_lines(axes):
    model = portal()
    model.more = axes
    assert model.rows("x_mm", "y_mm", "grid") == [[0, 0, "X1/Y1"], [6000, 0, "X2/Y1"], [3000, 0, "Y1/X1-X2"]]


def test_the_import_ends_with_the_next_step_and_a_table_to_fill_in(tmp_path):
    study = tmp_path / "study"
    for overwrite in (False, True):
        assert "Next: list your records" in import_file(CASES / "base.stb", study, overwrite)[-1]
    assert pd.read_csv(study / "motions.csv").empty
    assert "motions" in run("check", study, code=2)
    (tmp_path / "demands.csv").write_text(",PID-1-1,PID-1-2\n0,0.01,0.01\n")
    assert import_file(tmp_path / "demands.csv", study)[-1].startswith("Next: run `crackcost assess")
    assert crackcost.assess(study).scenarios["total_cost"][0] > 0


def test_a_study_with_responses_gets_no_motions_table(tmp_path):
    import_file(CASES / "base.stb", write_study(tmp_path, responses=[{"storey": 1, "peak_drift": 0.01}]))
    assert not (tmp_path / "motions.csv").exists()
