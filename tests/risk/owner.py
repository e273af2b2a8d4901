"""An owner's small stock, under a hazard whose integrals can be worked by hand."""

import numpy as np
import pandas as pd

import crackcost

SCHOOL = {"use": "school", "storeys": 3, "floor_area_m2": 2400}
OLD, NEW = SCHOOL | {"building": "old", "year": 1972, "is_index": 0.45}, SCHOOL | {"building": "new", "year": 1998}
LEVELS_CMS = np.geomspace(2, 800, 20)


def rate_at(pgv_cms):
    return (pgv_cms / 80) ** -2.0 / 475


HAZARD = [{"pgv_cms": each, "annual_rate": rate_at(each)} for each in LEVELS_CMS]


def risk(buildings=(OLD, NEW), hazard=HAZARD, retrofits=None, **options):
    """Tables are lists of rows."""
    tables = {"buildings": buildings, "hazard": hazard, "retrofits": retrofits}
    return crackcost.risk({name: pd.DataFrame(rows) for name, rows in tables.items() if rows}, **options)
