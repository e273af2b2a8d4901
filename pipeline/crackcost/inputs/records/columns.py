"""Plain text with one column of accelerations, or time and accelerations; and miniSEED."""

import io
import re
import warnings

import numpy as np

from crackcost.errors import Fault, InputError
from crackcost.inputs.numeric_text import read_numeric_text
from crackcost.inputs.records.channel import Channel, Text, gal_per, names_vertical

_UNIT_PLACES = re.compile(
    r"[(\[]([^()\[\]]+)[)\]]|_((?:[a-z]+_s2)|[a-z]+)\s*$|(?:\bunits?(?: of| are| is)?|\bin|単位)\W+([\w/^]+)",
    re.I,
)
_STEP = re.compile(r"(?i)\b(?:dt|time step)\W{1,4}?(\d*\.\d+)")


def _unit_in(text: str) -> float | None:
    return next(
        (scale for found in _UNIT_PLACES.finditer(text) if (scale := gal_per("".join(found.groups(""))))),
        None,
    )


def read_columns(text: Text) -> list[Channel]:
    table = read_numeric_text(text.lines, text.file)
    values, heading = table.values, " ".join(table.heading)
    width = values.shape[1]
    names = table.names or [""] * width
    if width > 1 and not table.has_time:
        raise text.error(
            f"there are {width} columns, and the first is not time. Give one column, or time and acceleration."
        )
    if width > 1 and not table.is_even:
        raise text.error("the time step is uneven, so rows are missing or out of order. Resample the record.")
    stated = _STEP.search(heading)
    dt_s = float(f"{table.steps.mean():.9g}") if width > 1 else float(stated[1]) if stated else None
    if width > 1 and re.search(r"(?i)\bms(ec)?\b|_ms$", names[0]):
        dt_s = dt_s and dt_s / 1000
    columns = list(range(int(width > 1), width))
    if len(columns) > 1 and not table.names:
        raise text.error(f"there are {len(columns)} columns after time, and no names. Add a header, or keep one.")
    if len(columns) > 1:
        columns = [at for at in columns if not re.search(r"(?i)vel|disp|変位|(?<!加)速度", names[at])] or columns
    channels = []
    for at in columns:
        text.refuse_other_quantity(names[at] if re.search(r"(?i)acc|vel|disp|速度|変位", names[at]) else heading)
        if re.search(r"(?i)[(\[_](c?m|mm|in)(/s(ec)?|_s)?[)\]]?$", names[at]):
            raise text.error("this is a velocity or displacement record. Give the acceleration.", value=names[at])
        words = re.findall(r"[^\W_]+", re.sub(r"[(\[].*", "", names[at]))
        vertical = any(map(names_vertical, words)) or (len(columns) == 1 and "vertical" in heading.lower())
        answers_to = (names[at], *words) if len(columns) > 1 else ()
        title = table.heading[0].strip("# ") if len(table.heading) > 1 else ""
        channels.append(
            Channel(values[:, at], _unit_in(names[at]) or _unit_in(heading), dt_s, answers_to, title, vertical)
        )
    return channels


def is_miniseed(data: bytes) -> bool:
    return bool(re.match(rb"[\d \0]{6}[DRQM][ \0]|MS\x03", data)) and b"\0" in data[:512]


def read_miniseed(data: bytes, file: str) -> list[Channel]:
    try:
        with warnings.catch_warnings():
            warnings.simplefilter("ignore")
            import obspy
    except ImportError:
        raise InputError(Fault(file, 'miniSEED needs obspy. Install the extra: pip install ".[miniseed]"')) from None
    try:
        with warnings.catch_warnings():
            # obspy only warns of a cut-off record.
            warnings.simplefilter("error", UserWarning)
            traces = obspy.read(io.BytesIO(data), format="MSEED")
    except Exception as error:  # obspy raises plain Exception too
        raise InputError(Fault(file, f"this miniSEED file is damaged or cut off ({error}). Get it again.")) from None
    if len({trace.id for trace in traces}) < len(traces):
        raise InputError(Fault(file, "a channel has gaps. Merge it into one trace."))
    channels = []
    for trace in traces:
        code = trace.stats.channel
        if code[1:2] == "H":
            raise InputError(
                Fault(file, "this channel is a seismometer's velocity. Give an accelerometer's.", value=code)
            )
        if trace.data.dtype.kind != "f":
            raise InputError(Fault(file, "the data are counts. Remove the instrument's response first.", value=code))
        names = (code, {"N": "NS", "E": "EW"}.get(code[-1:], code))
        channels.append(
            Channel(np.asarray(trace.data, float), None, trace.stats.delta, names, trace.id, code.endswith("Z"))
        )
    return channels
