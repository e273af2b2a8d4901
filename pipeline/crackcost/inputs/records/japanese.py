"""K-NET and KiK-net files, and the CSV of the Japan Meteorological Agency."""

import re

from crackcost.inputs.records.channel import NUMBER, Channel, Text, gal_per, names_vertical

_KNET_HEADER_LINES, _LABEL_WIDTH = 17, 18
_KIKNET = dict(zip("123456", ("NS1", "EW1", "UD1", "NS2", "EW2", "UD2"), strict=True))


def is_knet(text: Text) -> bool:
    return text.lines[0].startswith("Origin Time")


def read_knet(text: Text) -> list[Channel]:
    header = {line[:_LABEL_WIDTH].strip(): line[_LABEL_WIDTH:].strip() for line in text.lines[:_KNET_HEADER_LINES]}

    def field(label: str, pattern: str = f"({NUMBER})") -> list[float]:
        found = re.match(pattern, header.get(label, ""))
        figures = [float(group.upper().replace("D", "E")) for group in found.groups()] if found else []
        if not figures or not all(0 < figure < 1e30 for figure in figures):
            raise text.error(f"the K-NET header has no usable {label}. The file is damaged or cut off: get it again.")
        return figures

    (rate_hz,), (duration_s,) = field("Sampling Freq(Hz)"), field("Duration Time(s)")
    full_gal, full_count = field("Scale Factor", rf"({NUMBER})\s*\(gal\)\s*/\s*({NUMBER})")
    declared = text.count(rate_hz * duration_s)
    counts = text.numbers(_KNET_HEADER_LINES)
    # The duration is given in whole seconds.
    text.whole(counts, max(declared, 2), spare=int(rate_hz))
    values = (counts - counts.mean()) * full_gal / full_count
    (stated_gal,) = field("Max. Acc. (gal)")
    if abs(abs(values).max() - stated_gal) > 0.02 * stated_gal + 0.01:
        problem = f"the data peak at {abs(values).max():.3f} gal, but the header says {stated_gal:g}."
        raise text.error(f"{problem} The file is damaged or cut off: get it again.")
    direction = header.get("Dir.", "")
    name = _KIKNET.get(direction, direction.replace("-", ""))
    title = f"{header.get('Station Code', '')} {header.get('Origin Time', '')}"
    return [Channel(values, 1.0, 1 / rate_hz, (name, name[:2], direction), title, names_vertical(name), is_raw=True)]


def is_jma(text: Text) -> bool:
    return text.lines[0].lstrip('" ').startswith("SITE CODE")


def read_jma(text: Text) -> list[Channel]:
    at = next((at for at, line in enumerate(text.lines[:20]) if re.match(r'[\s"]*(NS|EW)[\s"]*,', line)), None)
    head = "\n".join(text.lines[: at or 0])
    rate, unit = (
        re.search(r"SAMPLING RATE\s*=\s*(\d{1,5}(\.\d+)?)", head),
        re.search(r"UNIT\s*=\s*([^\s(,]+)", head),
    )
    if at is None or not rate or not unit or not float(rate[1]):
        raise text.error("the JMA header lacks its sampling rate, unit or NS,EW,UD line. Get the file again.")
    scale = gal_per(unit[1])
    if scale is None:
        raise text.error("this is a velocity or displacement record. Give the acceleration file.", value=unit[1])
    names = text.lines[at].replace(",", " ").replace('"', " ").split()
    rows = [line for line in text.lines[at + 1 :] if line.strip(", \t")]
    text.count(len(rows))
    values = text.numbers(at + 1)
    # JMA stores whole seconds, and gives no count.
    if len(values) != len(rows) * len(names) or len(rows) % float(rate[1]) or not rows:
        raise text.error("the file is cut off, or a line lacks a value: JMA records are whole seconds. Get it again.")
    title = text.lines[0].partition("=")[2].partition(",")[0].strip()
    return [
        Channel(
            column - column.mean(),
            scale,
            1 / float(rate[1]),
            (name,),
            title,
            names_vertical(name),
            is_raw=True,
        )
        for name, column in zip(names, values.reshape(-1, len(names)).T, strict=True)
    ]
