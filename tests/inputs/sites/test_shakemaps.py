import gzip
import zipfile

import numpy as np
import pytest

from crackcost.errors import InputError
from crackcost.inputs.sites import read_shaking


def grid(west=140, east=141, unit="cms", name="PGV", values=(10, 40, 90, 160), kind="ACTUAL"):
    corners = [(west, 36), (east, 36), (west, 35), (east, 35)]
    rows = "\n".join(f"{x} {y} 9 {value}" for (x, y), value in zip(corners, values, strict=False))
    fields = [("LON", "dd"), ("LAT", "dd"), ("MMI", "intensity"), (name, unit)]
    return (
        f'<?xml version="1.0"?><shakemap_grid xmlns="urn:a" shakemap_event_type="{kind}">'
        f'<grid_specification lon_min="{west}" lon_max="{east}" lat_min="35" lat_max="36" nlon="2" nlat="2"/>'
        + "".join(f'<grid_field index="{at}" name="{n}" units="{u}"/>' for at, (n, u) in enumerate(fields, 1))
        + f"<grid_data>\n{rows}\n</grid_data></shakemap_grid>"
    ).encode()


@pytest.fixture
def read(tmp_path):
    def read(data):
        (tmp_path / "map").write_bytes(data)
        return read_shaking(tmp_path / "map")

    return read


@pytest.mark.parametrize(
    "data", [grid(), gzip.compress(grid(unit="cm/s")), grid(unit="m/s", values=(0.1, 0.4, 0.9, 1.6))]
)
def test_bilinear_in_the_logarithm(read, data):
    sites = read(data).at([36, 36, 35.5, 35.5, 36.01], [140, 140.5, 140, 140.5, 140], 10)
    assert sites.pgv_cms == pytest.approx([10, 20, 30, (20 * 120) ** 0.5, np.nan], nan_ok=True)
    assert sites.intensity[0] == pytest.approx(4.392)
    assert "outside" in sites.problem[4]


def test_the_grid_is_found_in_a_zip(tmp_path):
    with zipfile.ZipFile(tmp_path / "a.zip", "w") as archive:
        archive.writestr("uncertainty.xml", grid(name="STDPGV"))
        archive.writestr("download/grid.xml", grid(kind="SCENARIO"))
    assert "scenario" in read_shaking(tmp_path / "a.zip").notes[0]


@pytest.mark.parametrize(("west", "east"), [(179, -179), (179, 181), (-181, -179)])
def test_across_the_date_line(read, west, east):
    sites = read(grid(west, east)).at([36] * 4, [179, -180, -179, 0], 10)
    assert sites.pgv_cms == pytest.approx([10, 20, 40, np.nan], nan_ok=True)


@pytest.mark.parametrize("gap", [0, -999, "nan"])
def test_a_gap_is_not_zero(read, gap):
    sites = read(grid(values=(10, 40, 90, gap))).at([35.5, 36], [140.5, 140.5], 10)
    assert sites.pgv_cms == pytest.approx([np.nan, 20], nan_ok=True)
    assert "no PGV" in sites.problem[0]


@pytest.mark.parametrize(
    ("data", "words"),
    [
        (grid(values=(1, 2, 3)), "cut off"),
        (grid(values=()), "cut off"),
        (gzip.compress(grid())[:-30], "cut off"),
        (grid(name="STDPGV"), "uncertainty"),
        (grid(unit="pctg"), "no unit of velocity"),
        (b"<kml/>", "no map"),
    ],
)
def test_refusals(read, data, words):
    with pytest.raises(InputError, match=words):
        read(data)


def test_loma_prieta_gives_back_every_node(real_data):
    path = real_data / "region" / "lomaprieta_grid.xml.gz"
    lines = gzip.decompress(path.read_bytes()).decode().splitlines()
    longitude, latitude, _, pgv_cms = np.array([line.split()[:4] for line in lines if line[0] == "-"], float).T
    np.testing.assert_allclose(read_shaking(path).at(latitude, longitude, 10).pgv_cms, pgv_cms, rtol=1e-6)
