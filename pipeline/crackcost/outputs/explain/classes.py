"""The table of a direction's cracks by width class, with the rule that filled it."""

from crackcost.outputs.explain.formulas import figure
from crackcost.outputs.explain.sheet import Step, Table
from crackcost.outputs.explain.stored import MODES, Loading
from crackcost.outputs.explain.working import Working
from crackcost.outputs.wording import Wording
from crackcost.resources import word_list

_SYMBOLS = {"flexure": ("Nf", "wf", "wfm", "mf"), "shear": ("Ns", "ws", "wsm", "ms")}
_HEADS = ("mode", "width_from", "width_to", "width", "cracks", "length", "method")


def billed_columns(loading: Loading) -> tuple[str, str]:
    at_unloading = loading.values["cracks.basis"] == "unloading"
    return ("cracks_unloading", "length_unloading_m") if at_unloading else ("cracks", "length_m")


def class_blocks(loading: Loading, working: Working, labels: dict[str, str], say: Wording) -> list[Step | Table | str]:
    words, (count, length) = working.words, billed_columns(loading)
    cracks = loading.cracks[loading.cracks[count] > 0]
    if not len(cracks):
        return [words("no_cracks")]
    rows = [
        [
            say.term(row["mode"]),
            *(figure(row[name]) for name in ("width_from_mm", "width_to_mm", "width_mm", count, length)),
            labels.get(row["method"], words("no_work")),
        ]
        for row in cracks.to_dict("records")
    ]
    table = Table([words(f"head_{key}") for key in _HEADS], rows, numbers=(1, 2, 3, 4, 5))
    if not working["has_workings"]:
        return [table]
    if working["length_was_measured"]:
        return [words("measured_lengths" if loading.values["length_is_measured"] else "measured_before"), table]
    rule = "paper" if loading.values["cracks.classes"] == "paper" else f"bands_{loading.values['cracks.model']}"
    laws = word_list("explain")["laws"]
    blocks: list[Step | Table | str] = [words(f"rule_{rule.partition('_')[0]}"), laws["score"], laws[rule]]
    for mode in MODES:
        if (cracks["mode"] == mode).any():
            pairs = zip(("Nall", "wmax", "wm", "m"), _SYMBOLS[mode], strict=True)
            given = [f"{name} = {working.quantity(symbol)}" for name, symbol in pairs]
            if rule == "paper":
                given.append(f"wtop = {figure(loading.cracks['width_to_mm'][loading.cracks['mode'] == mode].max())} mm")
            blocks.append(f"{say.term(mode)}: {', '.join(given)}")
    return [*blocks, table, *[words("counted_once")] * working["both_ways"]]
