"""What the reports have in common."""

from collections.abc import Iterable
from typing import Any

import numpy as np
import pandas as pd

from crackcost.models.arrays import Floats
from crackcost.outputs.left_out import named_left_out
from crackcost.outputs.notices import bearing_on_figures, leading_cautions, merged_lines, notices_of
from crackcost.outputs.plain_words import without_folders
from crackcost.outputs.ranges import CostRange
from crackcost.outputs.reports.figures import DataTable, styled
from crackcost.outputs.reports.settings_table import settings_table
from crackcost.outputs.screening import is_screening
from crackcost.outputs.wording import Wording, band_label, cautions, intensity_classes, some
from crackcost.results import Results, is_lower_bound

_LONGEST_SUBJECT, _CASES_LISTED = 400, 30
_FEW_SCENARIOS = 10
_LEFT_OUT_NAMED = 48
LARGEST_SCALE = 10**12  # that has a name


def wording_for(results: Results, lang: str) -> Wording:
    return Wording(lang, results.run["prices"]["currency"])


def shortened(text: str, longest: int) -> str:
    return text if len(text) <= longest else text[:longest] + "…"


def page(
    results: Results, say: Wording, title: str, building: str | None, subject: str, bill: pd.DataFrame, *subtitle: str
) -> dict[str, Any]:
    """The figures of base.html, for one building or for all."""
    run, notices = results.run, notices_of(results, building)
    issued = run["settings"].get("documents", {})
    is_of_all, bearing = building is None, bearing_on_figures(notices)
    return {
        "say": say,
        "title": say(title),
        "subject": shortened(subject, _LONGEST_SUBJECT),
        "issued": " ・ ".join(issued[key] for key in ("title", "department", "author") if issued.get(key)),
        "subtitle": " ・ ".join([*subtitle, f"crackcost {run['crackcost_version']}", run["created"][:10]]),
        "cautions": cautions(run, set(bill["item"].unique()), say),
        "settings": settings_table(run, say),
        "screening": "",
        "leading_cautions": leading_cautions(results, say, building),
        "notices": merged_lines(notices, say.lang) if is_of_all else [notice.text(say.lang) for notice in notices],
        "notices_on_figures": len(merged_lines(bearing, "en") if is_of_all else bearing),
    }


def left_out(results: Results, say: Wording) -> list[tuple[str, str]]:
    """A heading and the first names, for each kind."""
    return [(title, some(names, _LEFT_OUT_NAMED)) for title, names in named_left_out(results, say)]


def screening_marks(figures: pd.DataFrame, title: str, say: Wording, is_inspected: bool = False) -> dict[str, str]:
    """What base.html says of one building whose members were generated. `figures` are its rows of case_figures."""
    if not is_screening(figures).any():
        return {}
    if is_inspected:
        return {"title": say("screening_title", say(title)), "screening": say("screening_inspected")}
    runs, sentences = figures["scenarios"][figures["basis"] == "scenarios"].max(), [say("screening_one")]
    if runs <= _FEW_SCENARIOS:
        sentences.append(say("rough", runs))
    return {"title": say("screening_title", say(title)), "screening": " ".join(sentences)}


def building_label(row: Any) -> str:
    """Of a row of budget.candidates. A screening estimate has the mark that the note under the table explains."""
    label = row.name if row.name == row.building else f"{row.building} {row.name}"
    return f"※ {label}" if row.inventory == "generated" else str(label)


def site_shaking(results: Results, building: str, say: Wording) -> DataTable:
    """The shaking that the earthquakes table gave a building."""
    sites = results.table("sites", [building])
    shown = sites.head(_CASES_LISTED)
    rows = [
        [
            row.group,
            row.event,
            say.term(level),
            say.number(row.pgv_cms, 1),
            _pgv_range(row, say),
            without_folders(row.source, say.lang),
            say.number(row.distance_km, 1),
        ]
        for row, level in zip(shown.itertuples(), intensity_classes(shown["intensity"]), strict=True)
    ]
    heads = [*styled("text", say("case"), say("event")), (say("intensity"), "word"), (say("pgv"), "number")]
    heads += [(say("pgv_range"), "number"), (say("source"), "text"), (say("distance"), "number")]
    return DataTable(heads, rows, more=more(len(sites), len(rows), say))


def _pgv_range(site: Any, say: Wording) -> str:
    """A record has none, and neither has a result that was stored without it."""
    low, high = (getattr(site, f"pgv_p{level}_cms", 0) for level in (10, 90))
    return say("from_to_numbers", say.number(low, 0), say.number(high, 0)) if high > low else "–"


def strongest_site(results: Results, case: pd.Series) -> pd.Series | None:
    """The row of `sites` for the strongest event of a row of case_figures, if it is of the earthquakes table."""
    sites = results.table("sites", [case["building"]])
    sites = sites[sites["group"] == case["group"]].sort_values("pgv_cms", ascending=False)
    return sites.iloc[0] if len(sites) else None


def range_note(ranges: Iterable[CostRange], say: Wording) -> list[str]:
    """What a rough range is, if page one shows one."""
    return [say("rough_note")] * any(each.basis == "rough" and each.high != 0 for each in ranges)


def of_last_state(results: Results, scenario: pd.Series, table: str) -> pd.DataFrame:
    """A table's rows after the last event of this row of `scenarios`."""
    rows = results.table(table, [scenario["building"]], scenarios=[scenario["scenario"]])
    return rows[rows["event"] == scenario["last_event"]]


def storey_names(results: Results, building: str) -> dict[int, str]:
    """Of the storeys that have a name, such as B1F."""
    if "storey_name" not in results.columns("storeys"):
        return {}
    rows = results.table("storeys", [building], columns=["storey", "storey_name"]).drop_duplicates()
    return {storey: name for storey, name in zip(rows["storey"], rows["storey_name"], strict=True) if name}


def storey_label(storey: int, direction: str, names: dict[int, str], say: Wording) -> str:
    return say("floor_in", names[storey], direction) if storey in names else say("storey_in", storey, direction)


def alerts_of(events: pd.DataFrame, say: Wording) -> list[str]:
    failures = [say(status) for status in ("collapsed", "diverged") if (events["status"] == status).any()]
    return failures + [say("lower_bound")] * bool(is_lower_bound(events).any())


def band_limits_mm(results: Results) -> list[float]:
    return list(results.run.get("crack_bands_mm", results.run["prices"]["limits_mm"]))


def band_labels(results: Results, say: Wording) -> list[str]:
    limits, repair_from_mm = band_limits_mm(results), results.run["settings"]["cracks"].get("repair_from_mm", 0)
    bands = zip([0, *limits], [*limits, None], strict=True)
    return [
        band_label(low, high, say.lang)
        if low >= repair_from_mm
        else say("not_repaired", band_label(low, high, say.lang))
        for low, high in bands
    ]


def length_by_band_m(results: Results, cracks: pd.DataFrame, column: str) -> Floats:
    """The paper's classes differ from member to member, so lengths are gathered by band."""
    limits = band_limits_mm(results)
    band = np.searchsorted(limits, cracks["width_mm"], side="right")
    return np.bincount(band, cracks[column], minlength=len(limits) + 1)


def rounded_to_add_up(amounts: Iterable[float], total: float, decimals: int) -> Floats:
    """Each amount rounded up or down, so that the printed lines add up to the printed total."""
    units = np.array(list(amounts), float) * 10**decimals
    rounded = np.floor(units + 1e-6)
    short = int(round(total * 10**decimals) - rounded.sum())
    rounded[np.argsort(rounded - units, kind="stable")[: max(short, 0)]] += 1
    return rounded / 10**decimals


def event_label(event: Any, say: Wording) -> str:
    return f"{event.event} ({say('repaired')})" if event.repaired_before and event.position else str(event.event)


def more(count: int, shown: int, say: Wording) -> str:
    return say("more_rows", f"{count - shown:,}") if count > shown else ""


def scaled_currency(scale: int, say: Wording) -> str:
    """Such as million JPY, for a power of 1,000."""
    return say(f"scale_{scale}", say.term(say.currency)) if scale > 1 else say.term(say.currency)


def money_axis(label: str, scale: int, say: Wording) -> str:
    if say.myriads and 1 < scale <= LARGEST_SCALE:
        return f"{say(label)}（{scaled_currency(scale, say)}）"
    return say.in_currency(label) + (f" × {scale:,}" if scale > 1 else "")
