"""Where a given inventory's soil and foundation come from."""

import pytest

from crackcost import InputError
from crackcost.resources import INVENTORIES
from studies import WALL, assess, storeys_of, up_to

MOTION = {"file": str(INVENTORIES / "motions" / "simulated_a.csv"), "scale": 0.1}
AREA = {"floor_area_m2": 200}


def shaken(building=None, storeys=None, **cells):
    storeys = storeys or storeys_of(2, height_mm=3500, weight_kn=1200, **cells)
    return assess(up_to(2, WALL), storeys=storeys, motions=[MOTION], buildings=building and [building])


def period_s(*arguments, **cells):
    return shaken(*arguments, **cells).shaking["period_s"][0]


def test_softer_soil_lengthens_the_period_and_without_any_the_base_is_fixed():
    rock, firm, soft = (period_s(AREA | {"vs30_ms": vs30_ms}) for vs30_ms in (5000, 400, 150))
    assert period_s(AREA) == period_s() == pytest.approx(rock, rel=0.02)
    assert rock < firm < soft


@pytest.mark.parametrize(
    ("building", "cells"),
    [
        (AREA, {"vs30_ms": 200}),
        (None, {"vs30_ms": 200, "plan_x_mm": 10_000, "plan_y_mm": 10_000}),
        ({"vs30_ms": 200}, {"plan_x_mm": 10_000, "plan_y_mm": 10_000}),
        (AREA | {"平均S波速度(m/s)": 200}, {}),
        (AREA | {"AVS30（m/sec）": "２００"}, {}),
        (AREA | {"vs30_ms": "200 m/s"}, {}),
        (None, {"平均S波速度(m/s)": 200, "平面長さX(m)": 10, "平面長さY(cm)": 1000}),
    ],
)
def test_every_way_to_give_a_ten_metre_square_on_one_soil(building, cells):
    assert period_s(building, **cells) == pytest.approx(period_s(AREA | {"vs30_ms": 200}))


@pytest.mark.parametrize("side", [{"plan_x_mm": 20_000}, {"plan_y_mm": 5000}])
def test_the_floor_area_gives_the_other_side_and_that_is_listed(side):
    results = shaken(AREA, vs30_ms=200, **side)
    assert results.shaking["period_s"][0] == pytest.approx(period_s(vs30_ms=200, plan_x_mm=20_000, plan_y_mm=5000))
    assert {"plan_x_mm", "plan_y_mm"} & set(results.defaults["column"]) == {"plan_x_mm", "plan_y_mm"} - set(side)


def test_the_buildings_table_wins_with_a_notice():
    results = shaken(AREA | {"vs30_ms": 200}, vs30_ms=300)
    assert results.shaking["period_s"][0] == period_s(AREA | {"vs30_ms": 200})
    assert list(results.notices.query("code == 'two_soils'")["subjects"]) == ["300 → 200 m/s"]
    assert "two_soils" not in set(shaken(AREA | {"vs30_ms": 200}, vs30_ms=200).notices["code"])


@pytest.mark.parametrize(
    ("building", "cells", "problem"),
    [
        ({"vs30_ms": 200}, {}, "the soil needs the foundation's size"),
        (None, {"vs30_ms": 200, "plan_x_mm": 10_000}, "the soil needs the foundation's size"),
        (AREA | {"vs30_ms": 0.2}, {}, "row 1, column vs30_ms, value '0.2'.*60 to 5,000"),
        (AREA | {"Vs30 (km/s)": 0.2}, {}, "looks like vs30_ms"),
        (AREA, {"vs30_ms": 200, "plan_x_mm": 20}, "column plan_x_mm, value '20'"),
    ],
)
def test_what_cannot_be_used_is_refused(building, cells, problem):
    with pytest.raises(InputError, match=problem):
        shaken(building, **cells)


def test_one_storey_speaks_for_all_and_two_must_agree():
    lower, upper = storeys_of(2, height_mm=3500, weight_kn=1200)
    assert period_s(AREA, [lower, upper | {"vs30_ms": 200}]) == period_s(AREA, vs30_ms=200)
    with pytest.raises(InputError, match=r"row 2, column vs30_ms, value '300'.*Give one for all"):
        shaken(AREA, [lower | {"vs30_ms": 200}, upper | {"vs30_ms": 300}])
