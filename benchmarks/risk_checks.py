"""The annual loss against a closed form, OpenQuake and simulated lives; and old, retrofitted and new buildings.

Usage: risk_checks.py PYTHON_WITH_OPENQUAKE
"""

import sys

import numpy as np
import pandas as pd
from scipy.special import ndtr

import crackcost
from crackcost.curves.annual import levels_cms
from crackcost.inputs.study.risk_study import RiskStudy
from crackcost.models.hazard import Hazard, annual_mean
from crackcost.outputs.risk.openquake import FOLDER, openquake_files
from crackcost.resources import INVENTORIES, config
from openquake_risk import classical_risk

HAZARD_LEVELS_CMS = np.geomspace(1, 1000, 200)  # so close, since OpenQuake interpolates on straight lines
_EXAMPLE = INVENTORIES / "risk"
_SCHOOLS = {
    "1968, Is 0.45": (1968, 0.45, None),
    "1968, an option of Is 0.7": (1968, 0.7, None),
    "1968, an option of Is 1.0": (1968, 1.0, None),
    "1968, marked as retrofitted": (1968, None, "yes"),
    "1968, no Is": (1968, None, None),
    "1976, no Is": (1976, None, None),
    "2000": (2000, None, None),
}


def closed_form() -> dict[str, str]:
    """A power law of 20 levels under a lognormal loss."""
    pgv_cms = np.geomspace(5, 800, 20)
    hazard, exact = (
        Hazard(pgv_cms, (pgv_cms / 60) ** -2.5 / 475),
        (150 / 60) ** -2.5 / 475 * np.exp((2.5 * 0.6) ** 2 / 2),
    )
    rates = hazard.rate_at(levels_cms(config("risk")["steps_per_level"]))
    found = annual_mean(ndtr(np.log(levels_cms() / 150) / 0.6), rates)
    return {"exact": f"{exact:.3e}", "found": f"{found:.3e}", "error": f"{100 * abs(found / exact - 1):.1f} %"}


def openquake_table(python: str) -> pd.DataFrame:
    results, hazards = crackcost.risk(_EXAMPLE, years=1), RiskStudy(_EXAMPLE).hazards
    risk, files = results.risk.set_index("building"), openquake_files(results)
    rates = {building: hazards[building].rate_at(HAZARD_LEVELS_CMS).tolist() for building in risk.index}
    table = pd.DataFrame({"Building": risk["name"]})
    for file, column, label in (
        ("vulnerability", "annual_loss_with_nonstructural", "All"),
        ("vulnerability-structure", "annual_loss", "Structure"),
    ):
        found = classical_risk(python, files[f"{FOLDER}/{file}.xml"], HAZARD_LEVELS_CMS.tolist(), rates)
        ours = risk[column] / risk["replacement_cost"]
        table[f"{label}, ours"] = ours.map("{:.3e}".format)
        table[f"{label}, OpenQuake over ours"] = (pd.Series(found["annual_loss_ratio"]) / ours).map("{:.3f}".format)
    return table


def ages_table() -> pd.DataFrame:
    """One school at the example's hazard."""
    ledger = pd.DataFrame(_SCHOOLS.values(), columns=["year", "is_index", "retrofitted"]).assign(
        building=list(_SCHOOLS), use="school", storeys=3, floor_area_m2=2400, vs30_ms=220
    )
    risk = crackcost.risk(buildings=ledger, hazard=pd.read_csv(_EXAMPLE / "hazard.csv")).risk
    whole = risk["annual_loss_with_nonstructural"]
    return pd.DataFrame(
        {
            "School": risk["building"],
            "Annual loss, %": (100 * whole / risk["replacement_cost"]).map("{:.3f}".format),
            "Hazus' share": (1 - risk["annual_loss"] / whole).map("{:.0%}".format),
            "PML, %": risk["pml_pct"].map("{:.1f}".format),
            "PML without Hazus, %": risk["pml_structure_pct"].map("{:.1f}".format),
            "Heavy in 50 years": risk["heavy_probability"].map("{:.1%}".format),
            "Life over 50 annual losses": (risk["life_cycle_cost_with_nonstructural"] / 50 / whole).map(
                "{:.2f}".format
            ),
        }
    )


if __name__ == "__main__":
    print(
        closed_form(), *(each.to_string(index=False) for each in (openquake_table(sys.argv[1]), ages_table())), sep="\n"
    )
