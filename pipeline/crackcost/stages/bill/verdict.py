"""Whether a building is replaced, why, and whether that was close."""

from dataclasses import dataclass
from typing import NamedTuple

import numpy as np

from crackcost.case.columns import Columns
from crackcost.models.arrays import Flags, Floats, Ints
from crackcost.settings import Settings
from crackcost.stages.bill.nonstructural import Floors, LossShares
from crackcost.stages.cracks.standing import Standing

VERDICTS = ("none", "repair", "replace")
# Of several, the first is named.
REASONS = ("", "collapse", "residual_drift", "columns_lost", "capacity_lost", "cost_ratio")


@dataclass(frozen=True)
class Outlook(Columns):
    """By event: what the response says of the whole building. The drifts are storeys' own, not members'."""

    failed: Flags  # the analysis collapsed or diverged
    peak_drift: Floats
    residual_drift: Floats
    replacement_cost: Floats
    floors: Floors | LossShares

    def collapsed(self, settings: Settings) -> Flags:
        return self.failed | (self.peak_drift >= settings.analysis.collapse_drift)


class Losses(NamedTuple):
    """By event, of its worst storey."""

    capacity_pct: Floats
    crushed_share: Floats

    @classmethod
    def of(cls, standing: Standing) -> "Losses":
        return cls(
            np.nan_to_num(standing.carrying_pct, nan=100).min(axis=-1),
            np.nan_to_num(standing.crushed_share).max(axis=-1),
        )

    def over_limits(self, settings: Settings) -> tuple[Floats, Floats]:
        """For `columns_lost` and `capacity_lost`: 1 at the limit."""
        limits = settings.verdict
        return self.crushed_share / limits.replace_crushed_share, 100 * limits.replace_capacity_share / np.maximum(
            self.capacity_pct, 1e-6
        )


def engineer_decides(capacity_pct: Floats, collapsed: Flags, settings: Settings) -> Flags:
    """The building stands, but its worst storey keeps so little that no limit of ours should choose for the owner."""
    return ~collapsed & (capacity_pct / 100 < settings.verdict.engineer_capacity_share)


def reasons_to_replace(outlook: Outlook, losses: Losses, repair_cost: Floats, settings: Settings) -> tuple[Ints, Ints]:
    """Indices into REASONS: the one that holds, and the one that only just holds or nearly does."""
    limits = settings.verdict
    over_limit = np.array(
        np.broadcast_arrays(
            np.where(outlook.failed, np.inf, outlook.peak_drift / settings.analysis.collapse_drift),
            outlook.residual_drift / limits.replace_residual_drift,
            *losses.over_limits(settings),
            np.nan_to_num(repair_cost / (limits.replace_cost_ratio * outlook.replacement_cost)),
        )
    )
    most = over_limit.max(axis=0)
    is_near = (most >= limits.near_limit_share) & (most < 1 / limits.near_limit_share)
    return ((over_limit >= 1).argmax(axis=0) + 1) * (most >= 1), (over_limit.argmax(axis=0) + 1) * is_near
