"""A cost's range in words, and the rough rule of config/ranges.toml. figures.py chooses each cost's range."""

import math
from typing import NamedTuple

import numpy as np
import pandas as pd

from crackcost.outputs.screening import is_screening
from crackcost.outputs.wording import Wording
from crackcost.resources import config

_ROUGH_FIGURES = 2


class CostRange(NamedTuple):
    low: float
    high: float  # NaN where the cost is a lower bound
    # rough, samples, scenarios or integrated. Of a stock also: correlated, which is sampled from loss curves; and
    # together, the scenarios of many buildings at once.
    basis: str

    def ends(self, say: Wording) -> str:
        if self.high == 0:
            return say.about(0) if self.basis == "integrated" else "–"
        figures = _ROUGH_FIGURES if self.basis == "rough" else 3
        if math.isnan(self.high):
            return say("from_upwards", say.about(self.low, figures))
        if self.low == self.high:
            return say.about(self.low, figures)
        return say("from_to", say.about(self.low, figures), say.about(self.high, figures))

    def lines(self, say: Wording) -> list[str]:
        """To stand under the figure; nothing where there is no cost."""
        return [] if self.high == 0 and self.basis != "integrated" else [say(f"range_{self.basis}", self.ends(say))]

    def cell(self, say: Wording) -> str:
        return say("marked_rough", self.ends(say)) if self.basis == "rough" and self.high != 0 else self.ends(say)


def rough_ranges(states: pd.DataFrame) -> pd.DataFrame:
    """`low` and `high` of the `total_cost` of each row of `buildings`."""
    rule, total = config("ranges"), states["total_cost"]
    kinds = np.where(is_screening(states), "generated", "given")
    unseen, seen = (
        np.array([rule["repair"][kind + end] for kind in kinds], float).reshape(-1, 2).T for end in ("", "_seen")
    )
    # A result that was stored without the share was inspected wholly or not at all.
    seen_share = (
        states.reindex(columns=["inspected_cost_share"]).iloc[:, 0].fillna(1.0 * (states["source"] == "survey"))
    )
    repair_low, repair_high = unseen + (seen - unseen) * seen_share.to_numpy()
    rebuild_low, rebuild_high = rule["replacement"]
    is_rebuilt = states["cost_basis"] == "replacement"
    is_close = states["near_limit"].notna() & (states["near_limit"] != "")
    low = (total * repair_low).mask(is_rebuilt, total * rebuild_low)
    # No repair is paid for far above the price of a new building.
    high = np.fmin(total * repair_high, np.fmax(states["replacement_cost"], total) * rebuild_high)
    high = high.where(states["replacement_cost"].notna(), total * repair_high).mask(is_rebuilt, total * rebuild_high)
    # A close verdict may go the other way.
    low = low.mask(is_close & is_rebuilt, np.fmin(low, states["repair_cost"] * repair_low))
    high = high.mask(is_close & ~is_rebuilt, np.fmax(high, states["replacement_cost"]))
    return pd.DataFrame({"low": low, "high": high})


def rough_sum(cases: pd.DataFrame, common_share: float) -> CostRange:
    """The range of a sum of buildings, whose errors have this share of their variance in common."""

    def combined(deviations: pd.Series) -> float:
        each = deviations.to_numpy().clip(0)
        return float(np.sqrt(common_share * each.sum() ** 2 + (1 - common_share) * (each**2).sum()))

    total = cases["total_cost"].sum()
    below, above = combined(cases["total_cost"] - cases["low"]), combined(cases["high"] - cases["total_cost"])
    return CostRange(total - below, total + above, "rough")
