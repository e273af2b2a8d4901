"""A seeded study of many buildings, each of 200 distinct members in 5 storeys, under 3 events."""

from pathlib import Path

import numpy as np
import pandas as pd

STOREYS, PER_STOREY = 5, 40


def city_tables(buildings: int, events: int = 3, seed: int = 0) -> dict[str, pd.DataFrame]:
    random = np.random.default_rng(seed)
    names = np.array([f"B{at:05}" for at in range(buildings)])
    per_building = STOREYS * PER_STOREY
    size = buildings * per_building
    place = np.arange(size) % per_building
    storey, slot = place // PER_STOREY + 1, place % PER_STOREY
    kind = np.searchsorted([16, 36], slot, side="right")

    def between(*ranges: tuple[float, float]) -> np.ndarray:
        low, high = np.array(ranges)[kind].T
        return random.uniform(low, high).round()

    def one_of(*texts: str) -> np.ndarray:
        return np.array(texts, object)[random.integers(len(texts), size=size)]

    members = pd.DataFrame(
        {
            "building": np.repeat(names, per_building),
            "member": np.tile([f"M{at:03}" for at in range(per_building)], buildings),
            "storey": storey,
            "kind": np.array(["column", "beam", "wall"], object)[kind],
            "direction": np.array(["x", "y"], object)[slot % 2],
            "width_mm": between((550, 850), (350, 500), (150, 250)),
            "depth_mm": between((550, 850), (600, 900), (2000, 7000)),
            "length_mm": between((2400, 2900), (4500, 7500), (2700, 2900)),
            "fc_mpa": random.choice([21, 24, 27, 30], size),
            "fy_mpa": 345,
            "tension_bars": one_of("4-D22", "4-D25", "5-D25", "4-D25+2-D25"),
            "hoops": one_of("2-D10@100", "2-D13@100", "2-D13@150", "2-D10@200"),
            "axial_kn": between((200, 400), (0, 0), (50, 200)) * (STOREYS + 1 - storey),
        }
    )
    levels = [names, [f"E{at + 1}" for at in range(events)], ["x", "y"], range(1, STOREYS + 1)]
    responses = pd.MultiIndex.from_product(levels, names=["building", "event", "direction", "storey"]).to_frame(
        index=False
    )
    peak = np.exp(random.normal(np.log(0.006), 0.5, len(responses))).clip(max=0.03).round(5)
    responses = responses.assign(
        scenario="S", peak_drift=peak, residual_drift=(peak * random.uniform(-0.3, 0.3, len(peak))).round(5)
    )
    return {
        "members": members,
        "responses": responses,
        "storeys": pd.DataFrame({"storey": range(1, STOREYS + 1), "height_mm": 3600}),
        "buildings": pd.DataFrame({"building": names, "use": "school", "floor_area_m2": 3000}),
    }


def write_city(folder: Path, buildings: int) -> Path:
    folder.mkdir(parents=True)
    for name, table in city_tables(buildings).items():
        table.to_csv(folder / f"{name}.csv", index=False)
    return folder
