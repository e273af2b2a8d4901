"""The tables and the plot of the risk report. A large stock shows its greatest losses; the workbook has all."""

from collections.abc import Iterable
from typing import NamedTuple

import pandas as pd

from crackcost.outputs.reports import common
from crackcost.outputs.reports.figures import SERIES, DataTable, Plot, money_scale, styled
from crackcost.outputs.risk.totals import Stock, with_parts
from crackcost.outputs.wording import Wording, significant

_BUILDINGS_RANKED, _BUILDINGS_DETAILED, _BUILDINGS_PLOTTED, _OPTIONS_SHOWN = 40, 8, 6, 30
_LONGEST_LABEL, _PLOTTED_UP_TO_CMS = 70, 300


class Curves(NamedTuple):
    plot: Plot
    legend: list[tuple[str, str]]


class Amounts:
    """To three figures, in one unit for a whole table."""

    def __init__(self, largest: float, say: Wording) -> None:
        self._scale, self._say = min(money_scale(largest if largest > 0 else 1), common.LARGEST_SCALE), say

    def __call__(self, amount: float) -> str:
        if pd.isna(amount):
            return "–"
        scaled = significant(amount / self._scale)
        if 0 < abs(scaled) < 0.005:
            return "< 0.01" if scaled > 0 else "> -0.01"
        return self._say.number(scaled, 2 if 0 < abs(scaled) < 10 else 1 if 0 < abs(scaled) < 100 else 0)

    def title(self, key: str, *values: object) -> str:
        return self._say("bracketed", self._say(key, *values), common.scaled_currency(self._scale, self._say))


class Titled(NamedTuple):
    title: str
    table: DataTable


def pml_text(pml_pct: float, say: Wording) -> str:
    return say.per_cent(pml_pct / 100, 1 if pml_pct < 99.95 else 0)


def _labels(table: pd.DataFrame) -> dict[str, str]:
    return {row.building: common.shortened(common.building_label(row), _LONGEST_LABEL) for row in table.itertuples()}


def _more(count: int, shown: int, say: Wording) -> str:
    return say("risk_more", f"{count - shown:,}") if count > shown else ""


def buildings(stock: Stock, say: Wording) -> Titled:
    table, amount = stock.buildings, Amounts(stock.annual_loss, say)
    shown = table.head(_BUILDINGS_RANKED)
    labels = _labels(shown)
    rows = [
        [
            labels[row.building],
            "≥ " * row.lower_bound + amount(row.whole_loss),
            say.per_cent(row.loss_ratio, 3),
            say.share(row.hazus_share),
            say.number(row.pgv_475_cms),
            pml_text(row.mean_loss_475_pct, say),
            pml_text(row.pml_pct, say),
            pml_text(row.pml_structure_pct, say),
            *([say.share(row.heavy_probability)] if stock.years else []),
        ]
        for row in shown.itertuples()
    ]
    keys = (
        "annual_loss",
        "loss_ratio",
        "hazus_share",
        "pgv_475",
        "mean_475",
        "pml",
        "pml_structure",
        "heavy_probability",
    )
    heads = styled("number", *(say(f"risk_{key}", stock.years) for key in keys[: len(rows[0]) - 1]))
    hazus_share = 1 - stock.structure_loss / stock.annual_loss if stock.annual_loss else float("nan")
    ratio = stock.annual_loss / table["replacement_cost"].sum(skipna=False)
    total = [
        say("risk_all", f"{len(table):,}"),
        amount(stock.annual_loss),
        say.per_cent(ratio, 3),
        say.share(hazus_share),
    ]
    rows.append([*total, *[""] * (len(rows[0]) - len(total))])
    more = _more(len(table), len(shown), say)
    return Titled(
        amount.title("risk_by_building"), DataTable([(say("building"), "text"), *heads], rows, [len(shown)], more)
    )


def retrofits(stock: Stock, say: Wording) -> Titled | None:
    options = stock.results.retrofits
    if options.empty:
        return None
    shown = options.sort_values(["funded", "benefit_cost_ratio"], ascending=False, na_position="first").head(
        _OPTIONS_SHOWN
    )
    labels, amount = (
        _labels(stock.buildings[stock.buildings["building"].isin(shown["building"])]),
        Amounts(options[["cost", "benefit"]].max(axis=None), say),
    )
    rows = [
        [
            labels[row.building],
            common.shortened(str(row.name), _LONGEST_LABEL) + (say("risk_is_chosen") if row.funded else ""),
            amount(row.cost),
            amount(row.annual_loss_avoided),
            amount(row.annual_loss_avoided - row.structure_loss_avoided),
            f"{say.share(row.heavy_probability_before)} → {say.share(row.heavy_probability_after)}",
            f"{pml_text(row.pml_pct_before, say)} → {pml_text(row.pml_pct_after, say)}",
            amount(row.benefit),
            say.number(row.benefit_cost_ratio, 2),
        ]
        for row in shown.itertuples()
    ]
    keys = ("cost", "avoided", "avoided_hazus", "heavy_probability", "pml", "benefit", "benefit_cost")
    heads = [
        *styled("text", say("building"), say("risk_option")),
        *styled("number", *(say(f"risk_{key}", stock.years) for key in keys)),
    ]
    strong = [at for at, is_funded in enumerate(shown["funded"]) if is_funded]
    return Titled(amount.title("risk_retrofits"), DataTable(heads, rows, strong, _more(len(options), len(shown), say)))


def _period_heads(years: Iterable[int], say: Wording) -> list[tuple[str, str]]:
    return styled("number", *(say("risk_years", f"{each:,}") for each in years))


def periods_of_one(stock: Stock, say: Wording) -> Titled:
    table = stock.results.return_periods
    amount, hazus_share = Amounts(table["p90_loss"].max(), say), 1 - table["mean_structure_loss"] / table["mean_loss"]
    rows = [
        [say("risk_exceeded_loss"), *map(amount, table["exceeded_loss"])],
        [say("risk_pgv_of_period"), *map(say.number, table["pgv_cms"])],
        [say("risk_mean_loss"), *map(amount, table["mean_loss"])],
        [say("risk_hazus_share"), *map(say.share, hazus_share)],
        [say("risk_p90_loss"), *map(amount, table["p90_loss"])],
    ]
    return Titled(
        amount.title("risk_periods"), DataTable([("", "text"), *_period_heads(table["years"], say)], rows, [0])
    )


def periods(stock: Stock, say: Wording) -> Titled:
    labels = _labels(stock.buildings.head(_BUILDINGS_DETAILED))
    table = stock.results.table("return_periods", list(labels)).pivot(
        index="building", columns="years", values="exceeded_loss"
    )
    amount = Amounts(table.max(axis=None), say)
    rows = [[label, *map(amount, table.loc[building])] for building, label in labels.items()]
    heads = [(say("building"), "text"), *_period_heads(table.columns, say)]
    return Titled(
        amount.title("risk_periods"), DataTable(heads, rows, more=_more(len(stock.buildings), len(rows), say))
    )


def loss_curves(stock: Stock, say: Wording) -> Curves | None:
    """As shares of the replacement cost, so that small and large buildings can be told apart."""
    shown = stock.buildings.dropna(subset="replacement_cost").head(_BUILDINGS_PLOTTED)
    if shown.empty:
        return None
    curves, labels = stock.results.table("loss_curves", list(shown["building"])), _labels(shown)
    plot = Plot(500, 150, (0, _PLOTTED_UP_TO_CMS), (0, 100), say("pgv"), say("risk_curve_axis"))
    for row, colour in zip(shown.itertuples(), SERIES, strict=False):
        own = curves[(curves["building"] == row.building) & (curves["pgv_cms"] <= _PLOTTED_UP_TO_CMS)]
        loss_pct = 100 * with_parts(own, "total_cost", "_mean") / row.replacement_cost
        plot.line(own["pgv_cms"].to_numpy(), loss_pct.to_numpy(), colour, 1.2)
        if row.pgv_475_cms <= _PLOTTED_UP_TO_CMS:
            plot.dot(row.pgv_475_cms, row.mean_loss_475_pct)
    return Curves(plot, list(zip(labels.values(), SERIES, strict=False)))


def lives(stock: Stock, say: Wording) -> Titled:
    labels, table = _labels(stock.buildings.head(_BUILDINGS_DETAILED)), stock.results.lives
    columns = [("cost", "_mean"), ("cost", "_p10"), ("cost", "_p90")]
    columns += [("discounted_cost", ending) for _, ending in columns]
    figures = pd.concat([with_parts(table, *each) for each in columns], axis=1, ignore_index=True)
    amount = Amounts(stock.life_cost("every_time"), say)

    def row(label: str, policy: str, own: pd.DataFrame, has_range: bool) -> list[str]:
        plain, low, high, discounted, discounted_low, discounted_high = figures.loc[own.index].sum()
        ranges = [
            say("from_to_numbers", *map(amount, ends)) if has_range else ""
            for ends in ((low, high), (discounted_low, discounted_high))
        ]
        hazus_share = say.share(1 - own["cost_mean"].sum() / plain) if plain else "–"
        left = amount(own["left_unrepaired_mean"].sum())
        return [
            label,
            stock.policy_name(policy, say),
            amount(plain),
            ranges[0],
            hazus_share,
            amount(discounted),
            ranges[1],
            left,
        ]

    rows = [
        row(label if at == 0 else "", policy, own, True)
        for building, label in labels.items()
        for at, (policy, own) in enumerate(table[table["building"] == building].groupby("policy", sort=False))
    ]
    listed = len(rows)
    if len(stock.buildings) > 1:
        rows += [
            row(say("risk_all", f"{len(stock.buildings):,}") if at == 0 else "", policy, own, False)
            for at, (policy, own) in enumerate(table.groupby("policy", sort=False))
        ]
    keys = ("mean", "range", "hazus_share", "discounted", "range", "left_unrepaired")
    heads = [
        (say("building"), "text"),
        (say("risk_policy"), "word"),
        *styled("number", *(say(f"risk_{key}") for key in keys)),
    ]
    more = _more(len(stock.buildings), len(labels), say)
    return Titled(amount.title("risk_lives", stock.years), DataTable(heads, rows, range(listed, len(rows)), more))
