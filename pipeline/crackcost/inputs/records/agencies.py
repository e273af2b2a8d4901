"""PEER AT2, CESMD volume 2 and ESM files."""

import re

from crackcost.inputs.records.channel import Channel, Text, gal_per, names_vertical

_STEP = r"(\d*\.?\d+(?:E[-+]?\d{1,2})?)"
_PEER_COUNT = re.compile(
    rf"NPTS\s*=\s*(\d{{1,12}})[\s,]+DT\s*=\s*{_STEP}"
    rf"|^\s*(\d{{1,12}})\s+{_STEP}\s+NPTS\s*,\s*DT",
    re.I,
)
_V2_BLOCK = re.compile(
    r"^\s*(\d{1,12}) POINTS OF (ACCEL|VELOC|DISPL) DATA EQUALLY SPACED AT"
    r"\s*(\d*\.\d+)\s*SEC\W*(?:IN|UNITS:)\s*([\w/]+)",
    re.I,
)
_V2_CHANNEL = re.compile(r"\bCHAN\s*(\d+):\s*(\S+)", re.I)
_PEER_HEADER_LINES = 12


def is_peer(text: Text) -> bool:
    return any(_PEER_COUNT.search(line) for line in text.lines[:_PEER_HEADER_LINES])


def read_peer(text: Text) -> list[Channel]:
    at, found = next((at, found) for at, line in enumerate(text.lines) if (found := _PEER_COUNT.search(line)))
    points, dt_s = (group for group in found.groups() if group)
    for line in text.lines[:at]:
        if re.search(r"(?i)time (history|series)|units", line):
            text.refuse_other_quantity(line)
    unit = re.search(r"(?i)units (?:of|are)\W*([\w/^]+)", " ".join(text.lines[:at]))
    title = text.lines[1 if at > 1 and "PEER" in text.lines[0].upper() else 0].strip()
    component = title.rpartition(",")[2].split("(")[0].strip() if "," in title else ""
    declared = text.count(int(points))
    values = text.whole(text.numbers(at + 1), declared, spare=7)
    vertical = names_vertical(component) or bool(re.search(r"(?i)\b(vertical|up|dwn)\s*(\(.*\))?$", title))
    names = (component,) if component else ()
    return [Channel(values, gal_per(unit[1]) if unit else None, float(dt_s), names, title, vertical)]


def is_v2(text: Text) -> bool:
    return "CORRECTED ACCELEROGRAM" in text.lines[0].upper()


def read_v2(text: Text) -> list[Channel]:
    channels, names, heading = [], ("",), 0
    opened = closed = 0
    for at, line in enumerate(text.lines):
        closed += line.startswith("/&")
        if line.upper().lstrip().startswith("CORRECTED ACCELEROGRAM"):
            opened, heading = opened + 1, at
        if at < heading + 10 and (found := _V2_CHANNEL.search(line)):
            names = (found[2].upper(), f"{found[2]} DEG", found[1], f"CHAN {found[1]}")  # type: ignore[assignment]
        if (block := _V2_BLOCK.match(line)) and block[2].upper() == "ACCEL":
            points = text.count(int(block[1]))
            layout = re.search(r"(?i)\(([1-9])f([1-9]\d?)\.", line)
            per_line, width = (int(layout[1]), int(layout[2])) if layout else (8, 10)
            values = text.whole(text.numbers(at + 1, at + 1 - (-points // per_line), width), points, per_line)
            title = text.lines[min(heading + 2, at)].strip()
            channels.append(Channel(values, gal_per(block[4]), float(block[3]), names, title, names_vertical(names[0])))
    if not channels:
        raise text.error(
            "there is no corrected acceleration here: the file is cut off, or is volume 1. Give the V2 file."
        )
    if closed < opened:
        raise text.error("the file is cut off: its last channel has no end. Get it again.")
    return channels


def is_esm(text: Text) -> bool:
    return text.lines[0].startswith("EVENT_NAME:")


def read_esm(text: Text) -> list[Channel]:
    end = next((at for at, line in enumerate(text.lines) if ":" not in line and line.strip()), len(text.lines))
    header = {key.strip(): value.strip() for key, _, value in (line.partition(":") for line in text.lines[:end])}
    kind = header.get("DATA_TYPE", "")
    text.refuse_other_quantity(kind)
    if "SPECTRUM" in kind.upper():
        raise text.error("this is a response spectrum. Give the acceleration history of the same motion.")
    try:
        points, dt_s = int(header["NDATA"]), float(header["SAMPLING_INTERVAL_S"])
    except (KeyError, ValueError):
        raise text.error(
            "the ESM header lacks NDATA or SAMPLING_INTERVAL_S. The file is cut off: get it again."
        ) from None
    declared, stream = text.count(points), header.get("STREAM", "")
    names = (stream, {"N": "NS", "E": "EW"}.get(stream[-1:], stream))
    title = f"{header['EVENT_NAME']} {header.get('STATION_CODE', '')}"
    values = text.whole(text.numbers(end), declared)
    return [Channel(values, gal_per(header.get("UNITS", "")), dt_s, names, title, names_vertical(stream))]
