"""The answer in words, for the report's first page, a terminal and a notebook."""

import pandas as pd

from crackcost.outputs.left_out import LeftOut
from crackcost.outputs.reports import common
from crackcost.outputs.reports.figures import Card
from crackcost.outputs.risk.report_tables import pml_text
from crackcost.outputs.risk.totals import Stock
from crackcost.outputs.screening import is_screening
from crackcost.outputs.wording import Wording, count_text
from crackcost.resources import config
from crackcost.results import Results

_OPTIONS_NAMED = 4


def summary_lines(results: Results, say: Wording) -> list[str]:
    stock, lines = Stock(results), []
    for card in (headline(stock, say), *cards(stock, say)):
        lines += [say("risk_labelled", card.label, card.figure), *(f"  {line}" for line in card.lines)]
    screening = [say("screening_many")] if is_screening(stock.buildings).any() else []
    return [
        *lines,
        *what_to_strengthen(stock, say),
        *stock.alerts(say),
        *stock.about_pml(say),
        stock.about_hazard(say),
        *screening,
    ]


def headline(stock: Stock, say: Wording) -> Card:
    table, lines = stock.buildings, []
    if table["replacement_cost"].notna().all():
        value = table["replacement_cost"].sum()
        lines.append(say("risk_of_value", say.per_cent(stock.annual_loss / value, 3), say.about(value)))
    lines += filter(None, [stock.whose_loss(say), " ・ ".join(LeftOut.of(stock.results.run).flags(say))])
    return Card(say("risk_headline"), _bounded(say("risk_a_year", say.about(stock.annual_loss)), stock, say), lines)


def _bounded(figure: str, stock: Stock, say: Wording) -> str:
    return say("risk_at_least", figure) if stock.buildings["lower_bound"].any() else figure


def cards(stock: Stock, say: Wording) -> list[Card]:
    if not stock.years:
        return [_pml(stock, say)]
    table, rate = stock.buildings, stock.setting("discount_rate", say)
    life = Card(
        say("risk_life_card", stock.years),
        _bounded(say.about(stock.life_cost("every_time")), stock, say),
        [say("risk_discounted_is", rate, say.about(stock.life_cost("every_time", "discounted_cost")))],
    )
    if len(table) == 1:
        heavy = Card(say("risk_heavy_card", stock.years), say.share(table["heavy_probability"][0]))
    else:
        count = count_text(table["heavy_probability"].sum(), True, say)
        heavy = Card(say("risk_heavy_count", stock.years), say("risk_of_buildings", count, f"{len(table):,}"))
    is_cut_short = stock.results.notices["code"].eq("hazard_ends_early").any()
    return [_pml(stock, say), life, heavy._replace(lines=[say("risk_too_low")] if is_cut_short else [])]


def _pml(stock: Stock, say: Wording) -> Card:
    table, notable_pct = stock.buildings, config("risk")["pml"]["notable_pct"]
    if table["pml_pct"].isna().all():
        return Card(say("risk_pml"), "–")
    worst = next(table.nlargest(1, "pml_pct").itertuples())
    figure = pml_text(worst.pml_pct, say)
    if len(table) == 1:
        lines = [
            say("risk_pml_structure_is", pml_text(worst.pml_structure_pct, say)),
            say("risk_pml_mean_is", pml_text(worst.mean_loss_475_pct, say)),
            say("risk_pml_replace_is", say.share(worst.replace_475_probability)),
        ]
        return Card(say("risk_pml"), figure, lines)
    above = say("risk_pml_above", notable_pct, f"{(table['pml_pct'] > notable_pct).sum():,}", f"{len(table):,}")
    return Card(say("risk_highest_pml"), figure, [common.shortened(str(worst.name), 60), above])


def what_to_strengthen(stock: Stock, say: Wording) -> list[str]:
    """The most that a sum can avoid, and what pays for itself."""
    options, names = stock.results.retrofits, stock.buildings.set_index("building")["name"]
    if options.empty:
        return []

    def named(chosen: pd.DataFrame) -> str:
        first = chosen.nlargest(_OPTIONS_NAMED, "benefit").itertuples()
        labels = [common.shortened(say("bracketed", names[each.building], each.name), 80) for each in first]
        return say.listed([*labels, "…"] if len(chosen) > len(labels) else labels)

    paragraphs, buys = [], options[options["best_buy"]]
    if lines := stock.best_set(say):
        chosen = [say("risk_chosen_are", named(stock.funded))] if len(stock.funded) else []
        paragraphs.append(say("sentence_gap").join([*lines, *chosen]))
    cost, gain = buys["cost"].sum(), (buys["benefit"] - buys["cost"]).sum()
    paying = (
        say("risk_best_buy", named(buys), say.money(cost), say.about(gain), stock.years)
        if len(buys)
        else say("risk_none_pays", stock.years)
    )
    return [*paragraphs, say("sentence_gap").join([paying, say("risk_not_only_money")])]
