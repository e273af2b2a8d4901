"""Real files, against the figures that come with them."""

import numpy as np
import pytest

from crackcost.errors import InputError
from crackcost.inputs.records import read_record
from crackcost.inputs.records.histories import read_history

G = 980.665


@pytest.mark.parametrize(
    ("name", "options", "points", "dt_s", "pga_gal"),
    [
        ("elcentro_chopra.csv", {}, 1560, 0.02, 0.31882 * G),
        ("elCentro_peknold.AT2", {}, 1559, 0.02, 0.31882 * G),
        ("RSN6_IMPVALL.I_I-ELC180.AT2", {}, 5372, 0.01, 0.280795 * G),
        ("IELC180.AT2", {}, 4000, 0.01, 0.312881 * G),
        ("ELCNNS.OUT", {"unit": "gal"}, 2048, 0.02, 341.7),
        ("KOCAELI_YPT150_ngaw2.AT2", {}, 7000, 0.005, 0.321805 * G),
        ("KOCAELI_DZC180_old.AT2", {}, 5437, 0.005, 0.312128 * G),
        ("Kocaeli_YPT330_twocol.dat", {}, 3497, 0.01, 0.349 * G),
        ("Q4149CF2.csv", {}, 30000, 0.01, 327.0),
        ("Q4149CF2.csv", {"component": "e-w"}, 30000, 0.01, 280.8),
        ("JMA_Kobe_NS.txt", {"unit": "gal"}, 2551, 0.02, 818.0),
        ("CE36456.V2", {}, 3251, 0.02, 267.957),
        ("HI.ARS1..HNE.D.20190728.160908.C.ACC.ASC", {}, 19128, 0.005, 0.300022),
    ],
)
def test_published_figures(real_data, name, options, points, dt_s, pga_gal):
    record = read_record(real_data / "motions" / name, **options)
    assert (record.points, record.dt_s, record.pga_gal) == pytest.approx((points, dt_s, pga_gal), rel=2e-4)
    assert record.points == points


@pytest.mark.parametrize(("name", "cause"), [("IELC180.DT2", "displacement"), ("ELCNNS.OUT", "unit")])
def test_refused(real_data, name, cause):
    with pytest.raises(InputError, match=cause):
        read_record(real_data / "motions" / name)


def test_first_storey_of_the_imperial_county_building(real_data):
    paths = [real_data / f"responses/icsb_1979/chan_{channel}_disp.txt" for channel in (6, 13)]
    floor, ground = (read_history(path, None, 2).values for path in paths)
    points = min(len(floor), len(ground))
    assert np.abs(floor[:points] - ground[:points]).max() == pytest.approx(8.904, abs=1e-3)
    for path in paths:
        with pytest.raises(InputError, match="skip_rows"):
            read_history(path, None, None)


@pytest.mark.filterwarnings("ignore")
def test_knet_agrees_with_obspy():
    obspy = pytest.importorskip("obspy")
    path = obspy.core.util.get_example_file("test.knet")
    trace = obspy.read(path)[0]
    record = read_record(path)
    assert record.dt_s == trace.stats.delta
    assert record.acceleration_gal == pytest.approx((trace.data - trace.data.mean()) * trace.stats.calib * 100)
