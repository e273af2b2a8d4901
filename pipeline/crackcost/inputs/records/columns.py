"""Plain text: one column of accelerations, or time and accelerations."""

import re

import numpy as np

from crackcost.inputs.files.number_shapes import numeric_heading_lines
from crackcost.inputs.files.numeric_text import NumericText, read_numeric_text
from crackcost.inputs.records.channel import Channel, Text, gal_per, other_quantity
from crackcost.inputs.records.components import axis_of

_UNIT_PLACES = re.compile(
    r"[(\[]([^()\[\]]+)[)\]]"
    r"|(?:^|_)([a-z]+(?:[_/]s(?:ec)?(?:\^?2|/s))?2?)\s*$"
    r"|(?:\bunits?(?: of| are| is)?|\bin|単位)\W+([\w/^*]+)",
    re.I,
)
_MULTIPLIED = re.compile(r"(?i)[x×*/]\s*(10|1e|0\.)|scale factor|\bfactor\b|倍率")
_PEAK = re.compile(r"(?i)\b(pg[avd]|peak|max\w*|vs30)\b|最大")
_NOT_ACCELERATION_UNIT = re.compile(r"(?i)(^|[(\[_ ])(c?m|mm|in)(/s(ec)?|_s)?[)\]]?$")
_STEP = re.compile(r"(?i)(?:\bdt|\btime step|時間刻み)[ (s)\]\[]*[=: ]\s*(\d*\.\d+(?:e-?\d)?)(?![\de]|\s*ms)")
_POINTS = re.compile(r"(?i)(?:\bnpts|\bnumber of points|データ数)\s*[=:]\s*(\d{1,9})\b")
_JITTER = 0.02  # of a step


def read(text: Text) -> list[Channel]:
    table = read_numeric_text(text.content, text.file)
    names = table.names or [""] * table.values.shape[1]
    # What a line says of the peak says nothing of the data.
    heading = [line for line in table.heading if not _PEAK.search(line)]
    columns = _acceleration_columns(text, table, names)
    dt_s = _step_s(text, table)
    if stated := _POINTS.search(" ".join(table.heading)):
        text.whole(table.values, int(stated[1]), spare=1)
    title = table.heading[0].strip("#% ") if len(table.heading) > bool(table.names) else ""
    channels = []
    for at in columns:
        name = names[at]
        unit = _unit_in([name]) or _unit_in(heading)
        for description in [name] if _unit_in([name]) else [name, " ".join(heading)]:
            text.refuse_other_quantity(description)
        if _NOT_ACCELERATION_UNIT.search(name):
            raise text.error("this is a velocity or displacement record. Give the acceleration.", value=name)
        words = re.findall(r"[A-Za-z]-[A-Za-z]\b|[^\W_]+", re.sub(r"[(\[].*", "", name))
        axes = [word for word in words if axis_of(word) and (len(word) > 1 or len(columns) > 1)]
        vertical = "UD" in map(axis_of, axes) or (
            len(columns) == 1 and bool(re.search(r"(?i)\bvertical\b|上下動|\bU-?D\b", " ".join(heading)))
        )
        answers_to = (*axes, name, *words) if axes or len(columns) > 1 else ()
        channels.append(Channel(table.values[:, at], unit, dt_s, answers_to, title, vertical))
    return channels


def _acceleration_columns(text: Text, table: NumericText, names: list[str]) -> list[int]:
    columns = table.data_columns
    if len(names) == 1 and numeric_heading_lines(table.first_fields, table.values[:, 0]):
        problem = "the first numbers do not fit the rest, and look like a header. Remove them, or put # first."
        raise text.error(problem, value=table.first_fields[0])
    if len(columns) != 1 and not (table.names and columns):
        raise text.error(
            f"there are {len(names)} columns, and it is not plain which is the acceleration. "
            "Give one column, or time and acceleration, or name the columns in a header."
        )
    others = [at for at in columns if other_quantity(names[at]) or _NOT_ACCELERATION_UNIT.search(names[at])]
    return [at for at in columns if at not in others] or columns


def _step_s(text: Text, table: NumericText) -> float | None:
    time_s = table.time_s
    if time_s is None:
        stated = _STEP.search(" ".join(table.heading))
        return float(stated[1]) if stated else None
    steps = np.diff(time_s)
    step = float(steps.mean())
    # Times printed with few digits (1/256 s to three decimals) waver, but stay on the line.
    off_line = np.abs(time_s - time_s[0] - step * np.arange(len(time_s))).max()
    rounding = max((10.0**-n for n in range(1, 7) if np.allclose(time_s.round(n), time_s, 0, 1e-9)), default=0)
    allowed = max(_JITTER * step, 1.01 * rounding * (rounding < step / 3))
    if not step > 0 or max(off_line, np.abs(steps - step).max()) > allowed:
        at = np.abs(steps - np.median(steps)).argmax()
        problem = "the time step is uneven, so rows are missing or out of order. Resample the record."
        raise text.error(problem, value=f"{time_s[at]:g} s, then {time_s[at + 1]:g} s")
    return float(f"{step:.9g}")


def _unit_in(lines: list[str]) -> float | None:
    """None unless the lines name one unit, and no factor on it."""
    found = {gal_per("".join(each.groups(""))) for line in lines for each in _UNIT_PLACES.finditer(line)}
    units = [unit for unit in found if unit]
    return units[0] if len(units) == 1 and not any(map(_MULTIPLIED.search, lines)) else None
