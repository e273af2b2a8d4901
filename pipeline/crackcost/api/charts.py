"""A result's charts as Matplotlib figures. None of them touches pyplot or its settings."""

import io
import math
from collections.abc import Iterable, Sequence
from functools import partial
from typing import Any

import numpy as np
import pandas as pd
from matplotlib.axes import Axes
from matplotlib.figure import Figure
from matplotlib.font_manager import FontProperties
from matplotlib.text import Text
from matplotlib.ticker import MaxNLocator

from crackcost.api.words import language, word
from crackcost.batch.documents import known_buildings
from crackcost.chances import grade_shares
from crackcost.models.jbdpa import RATINGS
from crackcost.outputs.documents import building_names
from crackcost.outputs.figures import case_figures, costliest
from crackcost.outputs.font import font_file
from crackcost.outputs.left_out import LeftOut
from crackcost.outputs.maps.symbols import RATING_COLOURS, SCALES, legend
from crackcost.outputs.reports import common
from crackcost.outputs.reports.figures import BLUE
from crackcost.outputs.screening import is_screening
from crackcost.outputs.stock import is_placed, shaded_by, stock
from crackcost.outputs.wording import Wording
from crackcost.results import Results

_BARS_SHOWN, _LONGEST_LABEL = 20, 48


class Chart(Figure):
    """Shows in a notebook even where pyplot has not been loaded."""

    def _repr_png_(self) -> bytes:
        self.savefig(stream := io.BytesIO(), format="png")
        return stream.getvalue()


def charts(results: Results, building: str | None, lang: str | None) -> dict[str, Figure]:
    say = Wording(language(results, lang), results.run["prices"]["currency"])
    names = building_names(results) if building is None else known_buildings(results, [building])
    found = _of_building(results, names[0], say) if len(names) == 1 else _of_stock(results, say)
    for text in (text for axes in found.values() for text in axes.figure.findobj(Text)):
        # The report's font has Japanese, and a $ in a name is no formula.
        text.set(fontproperties=FontProperties(fname=font_file(), size=text.get_fontsize()), parse_math=False)
    return {name: axes.figure for name, axes in found.items()}  # type: ignore[misc]


def _axes(key: str, subject: str, say: Wording, height_in: float = 4, **labels: Any) -> Axes:
    axes = Chart((8, height_in), layout="constrained").subplots()
    axes.figure.suptitle(word(key, say.lang))
    axes.set_title(subject, fontsize="small")
    axes.set(**labels)
    axes.spines[["top", "right"]].set_visible(False)
    return axes


def _short(label: str) -> str:
    return label if len(label) <= _LONGEST_LABEL else label[:_LONGEST_LABEL] + "…"


def _bars(
    key: str, subject: str, labels: Iterable[str], values: Any, unit: str, say: Wording, colours: Any = BLUE
) -> Axes:
    axes = _axes(key, subject, say, 1.6 + 0.3 * len(values), xlabel=unit)
    axes.barh(range(len(values)), values, color=colours, edgecolor=BLUE, linewidth=0.5)
    axes.set_yticks(range(len(values)), [_short(label) for label in labels])
    axes.invert_yaxis()
    axes.xaxis.set_major_locator(MaxNLocator(4, steps=[1, 2, 5, 10]))
    axes.xaxis.set_major_formatter("{x:,.12g}")
    return axes


def _costs(key: str, subject: str, table: pd.DataFrame, labels: str, say: Wording) -> Axes:
    """The costliest rows, each with its range where it has one."""
    shown = table.nlargest(_BARS_SHOWN, "total_cost")
    if len(shown) < len(table):
        subject += " " + word("costliest", say.lang, len(shown), f"{len(table):,}")
    axes = _bars(key, subject, shown[labels], shown["total_cost"], word("total", say.lang, say.term(say.currency)), say)
    # A range without an upper end is not drawn.
    if shown["high"].notna().any():
        axes.hlines(range(len(shown)), shown["low"], shown["high"], "C1", label=word("range", say.lang))
        axes.legend(loc="lower right")
    return axes


def _marked(parts: Sequence[str], table: pd.DataFrame, say: Wording) -> str:
    return " / ".join([*map(_short, parts), *[word("is_screening", say.lang)] * bool(is_screening(table).any())])


def _bill(key: str, subject: str, lines: pd.DataFrame, results: Results, say: Wording) -> Axes:
    labels = [say.item(results.run["prices"]["items"][at]) for at in lines["item"]]
    return _bars(key, subject, labels, lines["cost"], word("amount", say.lang, say.term(say.currency)), say)


def _of_group(results: Results, case: pd.Series, say: Wording) -> dict[str, Axes]:
    row, building = case.to_frame().T, [case["building"]]
    subject, bill = _marked([*building, case["case"]], row, say), results.table("group_bill", building)
    bill, per_cents = bill[(bill["group"] == case["group"]) & (bill["item"] >= 0)], 100 * grade_shares(results, row)
    found = {
        "bill": _bill("expected_bill", subject, bill, results, say),
        "grades": _ratings("grades", subject, per_cents.iloc[0], word("chance", say.lang), say),
    }
    if len(curve := results.table("loss_curves", building)):
        amount = word("amount", say.lang, say.term(say.currency))
        axes = found["loss_curve"] = _axes("loss_curve", subject, say, xlabel=say("pgv"), ylabel=amount)
        axes.plot(curve["pgv_cms"], curve["total_cost_mean"], color=BLUE, label=say("structure"))
        axes.plot(curve["pgv_cms"], curve["total_cost_with_nonstructural_mean"], "C1", label=say("with_parts"))
        if (site := common.strongest_site(results, case)) is not None and site["pgv_cms"] > 0:
            axes.axvline(site["pgv_cms"], color="C3", label=say("site_pgv", say.number(site["pgv_cms"])))
        axes.yaxis.set_major_formatter("{x:,.12g}")
        axes.legend()
    return found


def _ratings(key: str, subject: str, values: pd.Series, unit: str, say: Wording) -> Axes:
    return _bars(key, subject, map(say.term, RATINGS), values, unit, say, [RATING_COLOURS[each] for each in RATINGS])


def _of_building(results: Results, building: str, say: Wording) -> dict[str, Axes]:
    """Of its costliest case, as in its report: a group has its expected bill, and the damage of an example."""
    cases = case_figures(results, [building])
    case, lang = costliest(cases).iloc[0], say.lang
    scenario = results.table("scenarios", [building], scenarios=[case["example"]]).iloc[0]
    is_group, state = case["is_integrated"] or case["scenarios"] > 1, [scenario["scenario"], scenario["last_event"]]
    subject = _marked([building, *state, word("example", lang)] if is_group else [building, *state], cases, say)
    of_state = partial(common.of_last_state, results, scenario)
    lengths_m = common.length_by_band_m(results, of_state("cracks"), "length_m")
    found = (
        _of_group(results, case, say) if is_group else {"bill": _bill("bill", subject, of_state("bill"), results, say)}
    )
    found |= {
        "crack_lengths": _bars(
            "widths", subject, common.band_labels(results, say), lengths_m, word("length", lang), say
        ),
        "drifts": _axes("drifts", subject, say, xlabel=word("drift", lang), ylabel=word("storey", lang)),
        "cases": _costs("cases", _marked([building], cases, say), cases, "case", say),
    }
    storeys, names = of_state("storeys"), common.storey_names(results, building)
    for direction, rows in storeys.groupby("direction"):
        found["drifts"].plot(100 * rows["peak_drift"], rows["storey"], "o-", label=direction)
    numbers = np.unique(storeys["storey"])
    found["drifts"].set_yticks(numbers, [names.get(number, str(number)) for number in numbers])
    found["drifts"].set_xlim(left=0)
    found["drifts"].legend()
    if len(histories := of_state("histories")):
        worst = histories.loc[histories["drift"].abs().idxmax()]
        rows = histories[(histories["storey"] == worst["storey"]) & (histories["direction"] == worst["direction"])]
        subject += " / " + common.storey_label(worst["storey"], worst["direction"], names, say)
        found["history"] = _axes("histories", subject, say, 3, xlabel=word("time", lang), ylabel=word("drift", lang))
        found["history"].plot(rows["time_s"], 100 * rows["drift"], color=BLUE, linewidth=0.8)
    return found


def _of_stock(results: Results, say: Wording) -> dict[str, Axes]:
    """Each building in its costliest case."""
    table, lang = costliest(stock(results)), say.lang
    subject = _marked([results.run["study"], *LeftOut.of(results.run).flags(say)], table, say)
    counts, unit = grade_shares(results, table).sum(), "expected_count" if (table["group"] != "").any() else "count"
    found = {
        "buildings": _costs("buildings", subject, table, "name", say),
        "ratings": _ratings("ratings", subject, counts, word(unit, lang), say),
    }
    if len(placed := table[is_placed(table)]):
        axes = found["map"] = _axes(
            "map", subject, say, 7, xlabel=word("longitude", lang), ylabel=word("latitude", lang)
        )
        scale = shaded_by(table)
        for name, (label, colour) in zip(SCALES[scale], legend(scale, say), strict=True):
            rows = placed[placed[scale] == name]
            axes.scatter(rows["longitude"], rows["latitude"], color=colour, edgecolors="#333", label=label)
        axes.set_aspect(1 / math.cos(math.radians(placed["latitude"].mean())), "datalim")
        axes.ticklabel_format(useOffset=False)
        axes.legend(title=word(f"map_{scale}", lang))
    return found
