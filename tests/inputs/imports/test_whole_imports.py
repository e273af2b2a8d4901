import re

import pandas as pd
import pytest

import crackcost
from crackcost import InputError
from crackcost.commands.importing import import_file
from studies import COLUMN, contents, run, write_study

PORTAL = """<?xml version="1.0" encoding="Shift_JIS"?>
<ST_BRIDGE xmlns="urn:test" version="2.1.0"><StbCommon project_name="=試験" strength_concrete="Fc27"/><StbModel>
<StbNodes><StbNode id="1" X="0" Y="0" Z="0"/><StbNode id="2" X="6000" Y="0" Z="0"/>
<StbNode id="3" X="6000" Y="0" Z="3500"/>
<StbNode id="4" X="0" Y="0" Z="3500"/><StbNode id="5" X="3000" Y="0" Z="3500"/></StbNodes>
<StbStories><StbStory height="0"/><StbStory height="3500"/></StbStories>
<StbColumn id="1" name="C" id_node_bottom="1" id_node_top="4" id_section="1" kind_structure="RC"/>
<StbColumn id="2" name="C" id_node_bottom="2" id_node_top="3" id_section="1" kind_structure="RC" rotate="90"/>
<StbGirder id="3" name="G" id_node_start="4" id_node_end="5" id_section="2" kind_structure="RC"/>
<StbGirder id="4" name="G" id_node_start="5" id_node_end="3" id_section="2" kind_structure="RC"/>
<StbWall id="5" name="W" id_section="3" kind_structure="RC" SLITS><StbNodeIdOrder>1 2 3 4</StbNodeIdOrder></StbWall>
<StbOpenArrangement id="1" id_section="4" kind_member="WALL" id_member="5"/>
<StbSecOpen_RC id="4" length_X="900" length_Y="1000"/>
<StbSecColumn_RC id="1" strength_concrete="FC0"><StbSecColumnRect width_X="700" width_Y="500"/>
<StbSecBarColumnRectSameSimple D_main="D22" N_X="3" N_Y="4" D_hoop="D999" pitch_hoop="100"/></StbSecColumn_RC>
<StbSecBeam_RC id="2"><StbSecBeamStraight width="400" depth="700"/><StbSecBarBeamSimple>
<StbSecBarBeamSimpleMain pos="TOP" step="1" D="D25" N="4"/>
<StbSecBarBeamSimpleMain pos="BOTTOM" step="1" D="D25" N="2"/>
</StbSecBarBeamSimple></StbSecBeam_RC><StbSecWall_RC id="3"><StbSecWall_RC_Straight t="180"/></StbSecWall_RC>
</StbModel></ST_BRIDGE>"""


def imported(folder, text):
    (folder / "file").write_bytes(text.encode("cp932"))
    return "\n".join(import_file(folder / "file", folder / "study"))


def test_a_portal_frame_by_hand(tmp_path):
    assert "unusable hoops" in imported(tmp_path, PORTAL.replace("SLITS", ""))
    members = pd.read_csv(tmp_path / "study" / "members.csv", index_col="member")
    assert members[["width_mm", "depth_mm", "length_mm", "tension_bars", "fc_mpa"]].to_numpy().tolist() == [
        [500, 700, 2800, "3-D22", 27],
        [700, 500, 2800, "4-D22", 27],
        [400, 700, 5400, "3-D25", 27],
        [180, 5400, 2800, "10-D22", 27],
    ]
    assert members["opening_length_mm"]["W_5"] == 900
    assert members["axial_kn"].sum() == pytest.approx(6 * 5 * 12, abs=0.2)


def test_a_slit_wall_becomes_a_wall_girder(tmp_path):
    imported(tmp_path, PORTAL.replace("SLITS", 'slit_bottom="25"'))
    wall = pd.read_csv(tmp_path / "study" / "members.csv").iloc[-1]
    assert list(wall[["kind", "depth_mm", "length_mm", "end_depth_mm", "end_length_mm"]]) == [
        "wall_girder",
        2800,
        5400,
        1800,
        900,
    ]


@pytest.mark.parametrize(
    ("text", "cause"),
    [('<!DOCTYPE a [<!ENTITY b "c">]><a/>', "DOCTYPE"), (PORTAL[:700], "cut off"), ("a,b", "neither")],
)
def test_refusals(tmp_path, text, cause):
    with pytest.raises(InputError, match=cause):
        imported(tmp_path, text)
    assert not (tmp_path / "study").exists()


@pytest.mark.parametrize(
    ("file", "columns", "girders", "walls", "levels"),
    [
        ("v201_ss7_rc2f", 17, 34, 6, 3),
        ("v13_asin_rc3f", 72, 152, 6, 4),
        ("v13_rc3f_sjis_decl", 57, 107, 18, 4),
    ],
)
def test_real_models(real_data, tmp_path, file, columns, girders, walls, levels):
    said = "\n".join(import_file(real_data / "stbridge" / f"{file}.stb", tmp_path))
    kinds = pd.read_csv(tmp_path / "members.csv")["kind"].value_counts()
    foundation = int(re.search(r"Skipped (\d+) foundation girders", said)[1])
    assert (kinds["column"], kinds["beam"] + foundation, kinds["wall"]) == (columns, girders, walls)
    write_study(tmp_path, motions=[{"file": real_data / "motions" / "elcentro_chopra.csv", "direction": "xy"}])
    results = crackcost.assess(tmp_path)
    assert results.storeys["storey"].max() == levels - 1
    assert {"weight_kn", "axial_kn"} <= set(results.defaults["column"])
    assert results.storeys["crack_length_m"].sum() > 0


def test_a_real_model_of_one_girder(real_data, tmp_path):
    assert "one floor" in run("import", real_data / "stbridge" / "v210_mini.stb", "--out", tmp_path)
    columns = ["storey", "kind", "width_mm", "depth_mm", "length_mm", "fc_mpa", "tension_bars", "hoops"]
    rows = pd.read_csv(tmp_path / "members.csv")[columns].to_numpy().tolist()
    assert rows == [[1, "beam", 400, 700, 6000, 21, "3.5-D25", "2-D13@200"]]
    write_study(tmp_path, responses=[{"storey": 1, "peak_drift": 0.01}])
    assert list(crackcost.assess(tmp_path).members["peak_drift"]) == [0.01]


def test_pelicun_demands_join_a_study_and_overwrite_nothing(tmp_path):
    study = write_study(tmp_path / "study", members=[COLUMN])
    imported(tmp_path, ",PFA-1-1,PID-1-1,RID-1-1\nUnits,g,rad,rad\n0,1,0.01,0.002\n1,1,0.16,\n")
    storeys = crackcost.assess(study).storeys
    assert (list(storeys["peak_drift"]), storeys["residual_drift"][0]) == ([0.01, 0.16], 0.002)
    assert list(storeys["peak_acceleration_g"]) == [1, 1]
    before = contents(study)
    assert "--force" in run("import", tmp_path / "file", "--out", study, code=2)
    assert contents(study) == before


def test_real_demands(real_data, tmp_path):
    import_file(real_data / "responses" / "demands_s4.csv", write_study(tmp_path, members=[COLUMN]))
    storeys = crackcost.assess(tmp_path).storeys
    assert (storeys["scenario"].nunique(), storeys["peak_drift"][3]) == (50, 0.101427966)
