"""What each retrofit avoids, and the best of them for a sum."""

import pandas as pd

from crackcost.knapsack import best_choice_of_groups
from crackcost.models.hazard import present_years

TIME_LIMIT_S = 5.0


def weighed(options: pd.DataFrame, risk: pd.DataFrame, years: int, discount_rate: float) -> pd.DataFrame:
    """`risk` has a row for each `building` of the options, and for each that they are `assessed_as`."""
    before, after = (
        risk.set_index("building").loc[options[column]].reset_index() for column in ("building", "assessed_as")
    )
    # The two are compared on what is known of both.
    has_parts = before["annual_loss_with_nonstructural"].notna() & after["annual_loss_with_nonstructural"].notna()
    losses = [each["annual_loss_with_nonstructural"].where(has_parts, each["annual_loss"]) for each in (before, after)]
    table = options.drop(columns="assessed_as").reset_index(drop=True)
    benefit = (losses[0] - losses[1]) * present_years(years, discount_rate)
    return table.assign(
        annual_loss_before=losses[0],
        annual_loss_after=losses[1],
        annual_loss_avoided=losses[0] - losses[1],
        structure_loss_avoided=before["annual_loss"] - after["annual_loss"],
        heavy_probability_before=before["heavy_probability"],
        heavy_probability_after=after["heavy_probability"],
        pml_pct_before=before["pml_pct"],
        pml_pct_after=after["pml_pct"],
        benefit=benefit,
        benefit_cost_ratio=(benefit / table["cost"]).where(table["cost"] > 0),
    )


def with_best_sets(table: pd.DataFrame, limit: float | None) -> tuple[pd.DataFrame, float]:
    """`funded` avoids the most loss within the limit, and `best_buy` gains the most over its cost.

    Each has one option for a building at most. Also returns the larger gap of the two.
    """
    cost, benefit, building = table["cost"].to_numpy(), table["benefit"].to_numpy(), pd.factorize(table["building"])[0]
    if limit is None:
        best = pd.Series(benefit - cost).groupby(building).idxmax()
        return table.assign(funded=False, best_buy=table.index.isin(best) & (benefit > cost)), 0.0
    (funded, gap), (best_buy, other_gap) = (
        best_choice_of_groups(cost, gain, building, limit, TIME_LIMIT_S) for gain in (benefit, benefit - cost)
    )
    return table.assign(funded=funded, best_buy=best_buy), max(gap, other_gap)
