"""The shaking by place, of a result that may have none."""

import pandas as pd

from crackcost.results import Results

_COLUMNS = ["building", "group", "event", "pgv_cms", "intensity", "distance_km", "source"]


def sites_of(results: Results) -> pd.DataFrame:
    return getattr(results, "sites", pd.DataFrame(columns=_COLUMNS))
