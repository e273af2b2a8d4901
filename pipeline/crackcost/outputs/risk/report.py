"""The risk report: its answer first, then the buildings, the retrofits, the return periods and the lives."""

from typing import Any

import pandas as pd

from crackcost.outputs.reports import common
from crackcost.outputs.reports.render import Document, Page, render
from crackcost.outputs.risk import report_tables, summary
from crackcost.outputs.risk.totals import Stock
from crackcost.outputs.screening import is_screening
from crackcost.outputs.wording import Wording
from crackcost.resources import config
from crackcost.results import Results


def risk_report(results: Results, lang: str) -> Document:
    return render(*risk_page(results, lang))


def risk_page(results: Results, lang: str) -> Page:
    say, stock = common.wording_for(results, lang), Stock(results)
    table, is_one = stock.buildings, len(stock.buildings) == 1
    subject = table["name"][0] if is_one and not results.run["buildings_missing"] else results.run["study"]
    context = common.page(results, say, "risk_title", None, subject, pd.DataFrame({"item": []}))
    context |= {
        "screening": say("screening_one" if is_one else "screening_many") if is_screening(table).any() else "",
        "headline": summary.headline(stock, say),
        "cards": summary.cards(stock, say),
        "explanations": [say("risk_is_an_average"), *summary.what_to_strengthen(stock, say)],
        "alerts": stock.alerts(say),
        "cautions": stock.cautions(say),
        "pml_notes": stock.about_pml(say),
        "left_out": common.left_out(results, say),
    }
    return Page("risk.html", context | _details(stock, say))


def _details(stock: Stock, say: Wording) -> dict[str, Any]:
    rate, is_one = stock.setting("discount_rate", say), len(stock.buildings) == 1
    return {
        "buildings": None if is_one else report_tables.buildings(stock, say),
        "retrofits": report_tables.retrofits(stock, say),
        "retrofits_note": say("risk_retrofits_note", stock.years, rate),
        "periods": report_tables.periods_of_one(stock, say) if is_one else report_tables.periods(stock, say),
        "periods_are_of_one": is_one,
        "curves": report_tables.loss_curves(stock, say),
        "lives": report_tables.lives(stock, say) if stock.years else None,
        "lives_note": say("risk_lives_note", f"{config('risk')['lives']['count']:,}", rate),
    }
