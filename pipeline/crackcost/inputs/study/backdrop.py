"""The shaking and the boundaries around a study's buildings."""

import numpy as np

from crackcost.case.backdrop import Backdrop, Extent, Shaking
from crackcost.inputs.study.study import Study

_SCENARIOS_DRAWN = 20


def backdrop_of(study: Study) -> Backdrop | None:
    """None if no building has coordinates."""
    points = [study.places.points[name] for name in study.buildings if name in study.places.points]
    if not points:
        return None
    latitude, longitude = np.array(points).T
    extent = Extent.around(longitude, latitude)
    by_scenario: dict[str, Shaking] = {}
    for scenario, maps in list(study.earthquakes.maps.items())[:_SCENARIOS_DRAWN]:
        for shaking in (each.around(extent, study.settings.shaking.farthest_station_km) for each in maps):
            by_scenario[scenario] = by_scenario.get(scenario, shaking).with_other(shaking)
    near = [each._replace(rings=list(filter(extent.meets, each.rings))) for each in study.boundaries]
    return Backdrop(extent, by_scenario, [each for each in near if each.rings])
