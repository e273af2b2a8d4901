"""A study's settings and prices, with what each leaves to the other filled in."""

import sys
from collections.abc import Mapping
from dataclasses import replace
from typing import Any, NamedTuple

from crackcost.case.journal import WHOLE_STUDY, Notice, make_notice
from crackcost.case.price_book import PriceBook
from crackcost.errors import NO_PROBLEM, Fault, InputError
from crackcost.inputs.study.prices import below_wages, make_price_book
from crackcost.inputs.tables.untyped import RawTable
from crackcost.messages import Message
from crackcost.settings import Settings, make_settings

_HISTORIES_KEPT_UP_TO_BUILDINGS, _HISTORIES_KEPT_UP_TO_RUNS = 20, 200

_DEARER_THAN_YEN = ("USD", "EUR", "GBP", "CHF", "CAD", "AUD", "NZD", "SGD", "HKD", "CNY", "TWD")


class Settled(NamedTuple):
    settings: Settings
    prices: PriceBook
    history_runs: int  # of a building, whose histories are kept


def settle(
    given: Mapping[str, Any],
    places: Mapping[str, Fault],
    own_prices: RawTable | None,
    buildings: int,
    faults: list[Fault],
    notices: list[Notice],
) -> Settled:
    """The defaults stand in for faulty ones, so that the tables can still be checked. `places` are the settings'."""
    try:
        settings = make_settings(given, "settings.toml", places)
    except InputError as error:
        faults += error.faults
        settings = make_settings({})
    try:
        prices = make_price_book(own_prices, settings.costs, settings.cracks.calibrated)
    except InputError as error:
        faults += error.faults
        prices = make_price_book(None, make_settings({}).costs)
    if settings.costs.exchange_rate and prices.currency != "JPY":
        rate = f"1 JPY = {settings.costs.exchange_rate:g} {prices.currency}"
        notices.append(make_notice(WHOLE_STUDY, "exchange_rate", [rate]))
        if settings.costs.exchange_rate > 1 and prices.currency in _DEARER_THAN_YEN:
            notices.append(make_notice(WHOLE_STUDY, "exchange_rate_inverted", [rate]))
    if too_cheap := below_wages(prices):
        notices.append(make_notice(WHOLE_STUDY, "price_below_wage", too_cheap))
    if settings.costs.cut_and_seal_from_mm:
        notices.append(
            make_notice(WHOLE_STUDY, "sealant_restores_nothing", [f"{settings.costs.cut_and_seal_from_mm:g}"])
        )
    least = round(prices.day_wage, 2) if settings.costs.least_direct_cost is None else settings.costs.least_direct_cost
    overheads = settings.costs.overheads or ("mlit" if prices.currency == "JPY" else "flat")
    if overheads == "mlit" and prices.currency != "JPY":
        problem = Message("mlit_needs_yen", currency=prices.currency)
        place = places.get("costs.overheads", Fault("settings.toml", NO_PROBLEM))
        faults.append(replace(place, problem=problem))
    keep = settings.analysis.keep_histories
    history_runs = _HISTORIES_KEPT_UP_TO_RUNS if keep is None else sys.maxsize
    keep = buildings <= _HISTORIES_KEPT_UP_TO_BUILDINGS if keep is None else keep
    history_runs *= keep
    settled = {
        "costs": settings.costs.model_copy(
            update={"currency": prices.currency, "overheads": overheads, "least_direct_cost": least}
        ),
        "analysis": settings.analysis.model_copy(update={"keep_histories": keep}),
    }
    return Settled(settings.model_copy(update=settled), prices, history_runs)


def overlay(base: Mapping[str, Any], over: Mapping[str, Any]) -> dict[str, Any]:
    merged = dict(base)
    for section, keys in over.items():
        both_tables = isinstance(keys, Mapping) and isinstance(merged.get(section), Mapping)
        merged[section] = {**merged[section], **keys} if both_tables else keys
    return merged
