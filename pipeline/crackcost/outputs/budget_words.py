"""What the terminal and the report say of a budget."""

from collections.abc import Callable

from crackcost import chances
from crackcost.budget import Budget
from crackcost.outputs.wording import Wording
from crackcost.resources import config

Money = Callable[[float], str]


def why_unspent(budget: Budget, say: Wording, money: Money | None = None) -> list[str]:
    """Why money is left, and which buildings were not considered. `money` writes an amount; else it is exact."""
    table, money = budget.table, money or say.money
    waiting, unlikely = table[table["shortfall"].notna()], table[table["why_unfunded"] == "repair_unlikely"]
    sentences = []
    if round(budget.unspent, say.decimals) > 0:
        if len(waiting):
            cheapest = waiting.loc[waiting["counted_cost"].idxmin()]
            of_cheapest = (cheapest["building"], money(cheapest["counted_cost"]), money(cheapest["shortfall"]))
            key = "unspent_too_dear" if len(waiting) > 1 else "unspent_one_too_dear"
            sentences.append(say(key, money(budget.unspent), f"{len(waiting):,}", *of_cheapest))
        else:
            key = "unspent_all_funded" if table["funded"].any() else "unspent_no_repair"
            sentences.append(say(key, money(budget.unspent)))
    if len(unlikely):
        sentences.append(
            say("repair_unlikely", f"{len(unlikely):,}", *rule(say), money(unlikely["counted_cost"].sum()))
        )
    return sentences


def rule(say: Wording) -> list[str]:
    """The chances of any damage, and of heavy damage, below which no repair is planned."""
    return [say.per_cent(config("budget")[name], 0) for name in ("damage_share", "heavy_share")]


def what_is_counted(budget: Budget, say: Wording, money: Money | None = None) -> list[str]:
    table, money = budget.table, money or say.money
    funded = table[table["funded"]]
    parts, sentences = funded["nonstructural_cost"].sum(), []
    if budget.with_nonstructural:
        if parts > 0:
            sentences.append(say("budget_with_parts", money(funded["total_cost"].sum()), money(parts)))
        if unknown := (table["nonstructural_cost"].isna() & (table["replace_share"] < 1)).sum():
            sentences.append(say("stock_hazus_unknown", f"{unknown:,}"))
    elif (table["nonstructural_cost"] > 0).any():
        sentences.append(say("budget_without_parts", money(parts), money(table["nonstructural_cost"].sum())))
    if chances.is_uncertain(funded).any():
        sentences.append(say("budget_is_expected"))
    if (table["group"] != "").any() and not chances.is_uncertain(table).any() and table["case"].nunique() == 1:
        sentences.append(say("budget_of_one_scenario", table["case"].iloc[0]))
    if unknown := table["paid_between_cost"].isna().sum():
        sentences.append(say("budget_paid_between", f"{unknown:,}"))
    return sentences
