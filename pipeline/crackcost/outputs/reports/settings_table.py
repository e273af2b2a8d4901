"""The settings that bear most on a result, and all that the study changed."""

from typing import Any

from crackcost.outputs.plain_words import setting_name, setting_value
from crackcost.outputs.reports.figures import DataTable
from crackcost.outputs.wording import Wording
from crackcost.settings import NOT_OF_THE_ESTIMATE

_MAIN = {
    "cracks": ("model", "basis", "repair_from_mm"),
    "analysis": ("frame_model", "collapse_drift"),
    "costs": ("overheads", "tax_rate"),
    "verdict": ("replace_cost_ratio", "replace_residual_drift", "replace_crushed_share", "replace_capacity_share"),
}
_FLAT_RATES = ("temporary_works_rate", "site_management_rate", "general_overhead_rate")


def settings_table(run: dict[str, Any], say: Wording) -> DataTable:
    """Two settings to a row."""
    cells = []
    for section, values in run["settings"].items():
        if section in NOT_OF_THE_ESTIMATE:
            continue
        given = run["settings_given"].get(section, {})
        rates = _FLAT_RATES if values.get("overheads") == "flat" else ()
        for key in dict.fromkeys([*_MAIN.get(section, ()), *rates, *given]):
            if values.get(key) is not None and (key not in _FLAT_RATES or rates):
                value = setting_value(section, key, values[key], say.lang)
                cells += [setting_name(section, key, say.lang), say("as_set", value) if key in given else value]
    cells += [""] * (len(cells) % 4)
    rows = [cells[at : at + 4] for at in range(0, len(cells), 4)]
    return DataTable([(say("setting"), "text"), (say("value"), "text")] * 2, rows, widths_pct=(32, 18, 32, 18))
