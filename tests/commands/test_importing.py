"""What an import does to the study's folder."""

import pandas as pd
import pytest

from crackcost.commands.importing import import_file
from crackcost.commands.starter import write_motions
from crackcost.errors import InputError
from studies import contents

MODEL = """<ST_BRIDGE><StbNode id="1" X="0" Y="0" Z="0"/><StbNode id="2" X="0" Y="0" Z="3000"/>
<StbColumn id="1" name="=C" id_node_bottom="1" id_node_top="2" id_section="1"/>
<StbSecColumn_RC id="1"><StbSecRect DX="500" DY="500"/></StbSecColumn_RC></ST_BRIDGE>"""


@pytest.fixture
def model(tmp_path):
    (tmp_path / "study").mkdir()
    (tmp_path / "model.stb").write_text(MODEL)
    return tmp_path / "model.stb"


def test_force_replaces_members_but_not_buildings(model):
    study = model.with_name("study")
    for name in ("members.csv", "buildings.csv"):
        (study / name).write_text("mine")
    with pytest.raises(InputError, match="--force"):
        import_file(model, study)
    assert len(contents(study)) == 2
    import_file(model, study, overwrite=True)
    assert (study / "buildings.csv").read_text() == "mine"
    assert (study / "members.csv").read_bytes().startswith(b"\xef\xbb\xbf")
    assert pd.read_csv(study / "members.csv")["member"][0] == "'=C_1"


@pytest.mark.parametrize(("ending", "save"), [("xlsx", "to_excel"), ("parquet", "to_parquet")])
def test_a_table_in_another_form_is_never_replaced(model, ending, save):
    study = model.with_name("study")
    getattr(pd.DataFrame({"storey": [1]}), save)(study / f"storeys.{ending}")
    with pytest.raises(InputError, match="Move it away"):
        import_file(model, study, overwrite=True)
    assert len(contents(study)) == 1


def test_a_write_that_fails_changes_nothing(model):
    study = model.with_name("study")
    (study / "members.csv").write_text("mine")
    (study / "import-notes.txt").mkdir()
    before = contents(study)
    with pytest.raises(InputError, match="cannot be written"):
        import_file(model, study, overwrite=True)
    assert contents(study) == before


def test_the_shipped_motions_fill_the_table_that_an_import_leaves(tmp_path):
    (tmp_path / "motions.csv").write_text("scenario,event,direction,file\n")
    write_motions(tmp_path)
    assert len(pd.read_csv(tmp_path / "motions.csv")) == 12
    with pytest.raises(InputError, match="already there"):
        write_motions(tmp_path)
