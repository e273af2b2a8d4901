"""The report on all the buildings of a study, with or without a budget."""

import numpy as np
import pandas as pd

from crackcost.budget import Budget, candidates, last_states, ranked
from crackcost.groups import PERCENTILES, with_cases
from crackcost.outputs.reports import common
from crackcost.outputs.reports.figures import BLUE, Card, DataTable, Plot, money_scale, styled
from crackcost.outputs.reports.render import Document, render
from crackcost.outputs.wording import Wording, notice_text
from crackcost.results import Results, is_lower_bound

_BUILDINGS_SHOWN, _SCENARIOS_SHOWN, _NAMED = 50, 12, 5


def portfolio_report(results: Results, lang: str, budget: Budget | None = None) -> Document:
    say = common.wording_for(results, lang)
    table = ranked(budget.table if budget else candidates(results))
    chosen = table[table["funded"]] if budget else table
    bill = results.table("bill", columns=["building", "scenario", "event", "item", "quantity", "cost"])
    missing = len(results.run["buildings_missing"])
    flag = [say("missing_short", missing)] * bool(missing)
    scope = f"{say('case')} {table['case'].iloc[0]}" if table["case"].nunique() == 1 else say("need_costliest")
    need = Card(say("need"), say.money(table["total_cost"].sum()), [scope, *flag])
    if budget:
        headline = Card(say("spent"), say.money(budget.spent), [f"{say('limit')} {say.money(budget.limit)}", *flag])
        share = say.per_cent(budget.benefit / (table["benefit"].sum() or 1), 0)
        cards = [Card(say("funded"), f"{len(chosen):,} / {len(table):,}"), Card(say("benefit"), share), need]
    else:
        headline, cards = need, [Card(say("buildings"), f"{len(table):,}")]
        cards += [
            Card(say(f"to_{verdict}"), f"{(table['verdict'] == verdict).sum():,}") for verdict in ("repair", "replace")
        ]
    unpriced = is_lower_bound(table).sum()
    assumed = list(table["building"][table["area_assumed"]])
    context = common.page(results, say, "budget_title" if budget else "portfolio_title", results.run["study"], bill)
    context |= {
        "headline": headline,
        "cards": cards,
        "alerts": [say("missing", missing)] * bool(missing)
        + [say("lower_bounds", unpriced)] * bool(unpriced)
        + ([say("budget_gap", f"{100 * budget.gap:.2g}")] if budget and budget.gap else []),
        "notices": _notices(results, lang),
        "totals": _totals(results, flag, say),
        "ranking": _ranking(table, say),
        "ranking_notes": [say("benefit_note")]
        + [say("group_note")] * bool((table["scenarios"] > 1).any())
        + [say("area_assumed", _some(assumed))] * bool(assumed),
        "curve": _curve(table, budget, say) if budget else None,
        "methods": _methods(
            results,
            _expected_bill(results, bill, chosen),
            chosen["total_cost"].sum(),
            flag + [say("funded")] * bool(budget),
            say,
        ),
    }
    return render("portfolio.html", context)


def _some(names: list[str]) -> str:
    return ", ".join(names[:_NAMED]) + (f", … ({len(names):,})" if len(names) > _NAMED else "")


def _notices(results: Results, lang: str) -> list[str]:
    """Each kind of notice once, with the buildings that it concerns."""
    lines = []
    for code, rows in results.notices.groupby("code", sort=False):
        names = [name for name in dict.fromkeys(rows["building"]) if name]
        subjects = dict.fromkeys(", ".join(rows["subjects"]).split(", "))
        text = notice_text(code, rows["cases"].sum(), _some([name for name in subjects if name != "…"]), lang)
        lines.append(f"[{_some(names)}] {text}" if names else text)
    return lines


def _expected_bill(results: Results, bill: pd.DataFrame, chosen: pd.DataFrame) -> pd.DataFrame:
    """Each scenario's last bill, over the number of scenarios in its case."""
    keys, states = (
        ["building", "scenario", "event", "scenarios"],
        last_states(results).rename(columns={"last_event": "event"}),
    )
    in_groups = states.merge(chosen.loc[chosen["scenarios"] > 1, ["building", "case", "scenarios"]])
    alone = chosen[chosen["scenarios"] == 1].rename(columns={"last_event": "event"})
    lines = bill.merge(pd.concat([in_groups[keys], alone[keys]]))
    return lines.assign(quantity=lines["quantity"] / lines["scenarios"], cost=lines["cost"] / lines["scenarios"])


def _case_totals(results: Results) -> pd.DataFrame:
    """A group's total is the sum of its buildings' means; its range needs every building in every scenario."""
    portfolio = with_cases(results.portfolio)
    totals = portfolio[portfolio["group"] == ""]
    for name, buildings in results.groups.groupby("group", sort=False):
        own = portfolio[portfolio["group"] == name]
        is_whole = len(own) > 0 and (own["buildings"] == len(buildings)).all()
        spread = {
            f"total_cost_p{level}": own["total_cost"].quantile(level / 100) if is_whole else np.nan
            for level in PERCENTILES
        }
        row = {"case": name, "buildings": len(buildings), "total_cost": buildings["total_cost_mean"].sum()}
        totals = pd.concat([totals, pd.DataFrame([row | spread])])
    return totals


def _totals(results: Results, flag: list[str], say: Wording) -> DataTable:
    portfolio = _case_totals(results)
    ranges = [column for column in portfolio if column.startswith("total_cost_p")]
    rows = [
        [
            row["case"],
            f"{row['buildings']:,}",
            *(say.amount(row[column]) for column in ("total_cost", *ranges)),
        ]
        for row in portfolio.head(_SCENARIOS_SHOWN).to_dict("records")
    ]
    total = ", ".join([say.in_currency("total"), *flag])
    heads = [
        (say("case"), "text"),
        *styled("number", say("buildings"), total, *(name[-3:].upper() for name in ranges)),
    ]
    return DataTable(heads, rows, more=common.more(len(portfolio), len(rows), say))


def _ranking(table: pd.DataFrame, say: Wording) -> DataTable:
    funding = "funded" in table
    shown = table.head(_BUILDINGS_SHOWN)
    rows = [
        [
            *(rank, row.name if row.name == row.building else f"{row.building} {row.name}"),
            *(
                say.term(row.rating),
                say.term(f"verdict_{row.verdict}")
                + (f" ({say('replaced')} {say.per_cent(row.replace_share, 0)})" if 0 < row.replace_share < 1 else ""),
                say.per_cent(row.residual_capacity_pct // 1 / 100, 0),
            ),
            *(f"{row.priority:g}", say.number(row.benefit), say.amount(row.total_cost)),
            *([say("yes") if row.funded else ""] if funding else []),
        ]
        for rank, row in enumerate(shown.itertuples(), 1)
    ]
    heads = [("", "number"), (say("building"), "text"), *styled("word", say("rating"), say("verdict"))]
    heads += styled("number", say("capacity"), say("priority"), say("benefit"), say.in_currency("total"))
    return DataTable(heads + [(say("funded"), "word")] * funding, rows, more=common.more(len(table), len(rows), say))


def _curve(table: pd.DataFrame, budget: Budget, say: Wording) -> Plot:
    cost, benefit = (np.append(0, table[column].cumsum()) for column in ("total_cost", "benefit"))
    unit = money_scale(cost[-1])
    label = common.money_axis("amount", unit, say)
    plot = Plot(500, 170, (0, cost[-1] / unit), (0, 100), label, f"{say('benefit')}, %")
    per_cent = 100 / (benefit[-1] or 1)
    plot.line(cost / unit, benefit * per_cent, BLUE)
    plot.dot(budget.spent / unit, budget.benefit * per_cent)
    return plot


def _methods(results: Results, bill: pd.DataFrame, total: float, flags: list[str], say: Wording) -> DataTable:
    items, lines = results.run["prices"]["items"], bill.groupby("item")[["quantity", "cost"]].sum()
    *amounts, rest = common.rounded_to_add_up(
        [*lines["cost"], max(total - lines["cost"].sum(), 0)], total, say.decimals
    )
    rows = [
        [say.item(items[item]), say.number(quantity, 1), say.term(items[item]["unit"]), say.amount(amount)]
        for item, quantity, amount in zip(lines.index, lines["quantity"], amounts, strict=True)
    ]
    rows += [
        [say("overheads_and_tax"), "", "", say.amount(rest)],
        [", ".join([say("total"), *flags]), "", "", say.amount(total)],
    ]
    heads = [
        (say("item"), "text"),
        (say("quantity"), "number"),
        (say("unit"), "word"),
        (say.in_currency("amount"), "number"),
    ]
    return DataTable(heads, rows, [len(rows) - 1])
