"""The totals of the shipped studies, which may change only together with the version's number."""

import json
import math
import warnings

import crackcost
from crackcost.resources import INVENTORIES

# `motions` is no study, and the paper's records are not shipped.
_CANNOT_RUN = {"motions", "paper_two_earthquakes"}
# Another processor may round differently in the time stepping, and so move a total by a few yen.
_SHARE_OF_ROUNDING = 1e-4


def shipped_studies():
    return sorted({folder.name for folder in INVENTORIES.iterdir() if folder.is_dir()} - _CANNOT_RUN)


def totals_of(study):
    """By scenario, over all of a shipped study's buildings."""
    with warnings.catch_warnings(action="ignore", category=crackcost.MissingBuildingsWarning):
        scenarios = crackcost.assess(INVENTORIES / study).scenarios
    return scenarios.groupby("scenario", sort=False)["total_cost"].sum().to_dict()


def read_totals(file):
    return json.loads(file.read_text(encoding="utf-8"))


def changes_under_the_same_version(release):
    """`release` is what a totals.json holds. Under another version's number any total may change."""
    if crackcost.__version__ != release["version"]:
        return []
    changes = []
    for study, released in release["totals"].items():
        today = totals_of(study)
        for scenario in released | today:
            was, now = released.get(scenario, math.nan), today.get(scenario, math.nan)
            if not math.isclose(was, now, rel_tol=_SHARE_OF_ROUNDING):
                changes.append(f"{study}, {scenario}: {was:,.0f} became {now:,.0f}")
    return changes
