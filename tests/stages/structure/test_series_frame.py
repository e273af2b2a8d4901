"""`frame_model = "shear"`."""

import pytest

from crackcost import InputError
from studies import BEAM, COLUMN, assess, drift

SHEAR = {"analysis": {"frame_model": "shear"}}


@pytest.mark.parametrize(("bars", "weaker"), [("2-D19", "G1"), ("6-D29+4-D29", "C1")])
def test_beams_and_columns_share_the_storey_drift(bars, weaker):
    frame = [COLUMN | {"count": 4, "tension_bars": "3-D22"}, BEAM | {"count": 3, "tension_bars": bars}]
    two, three = (assess(frame, drift(peak), SHEAR).members.set_index("member")["peak_drift"] for peak in (0.02, 0.03))
    assert two.sum() == pytest.approx(0.02)
    assert (three - two)[weaker] == pytest.approx(0.01)


def test_base_hinges_are_priced_or_pointed_out():
    frame = [COLUMN | {"count": 4}, BEAM | {"count": 3, "tension_bars": "2-D19"}]
    assert "base_hinges" in set(assess(frame, drift(0.02), SHEAR).notices["code"])
    hinged = [
        assess(frame, drift(peak), {"analysis": SHEAR["analysis"] | {"base_hinges": True}}) for peak in (0.02, 0.03)
    ]
    assert hinged[1].members["peak_drift"][0] - hinged[0].members["peak_drift"][0] == pytest.approx(0.005)


def test_a_clear_length_takes_the_whole_storeys_displacement():
    results = assess([COLUMN | {"length_mm": 1200}], drift(0.005), SHEAR, storeys=[{"storey": 1, "height_mm": 3600}])
    assert results.members["peak_drift"][0] == pytest.approx(0.015)


def test_it_cannot_lose_strength():
    with pytest.raises(InputError, match="strength_loss needs"):
        assess([COLUMN], drift(0.01), {"analysis": SHEAR["analysis"] | {"strength_loss": True}})
