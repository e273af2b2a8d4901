"""What every format's reader returns, and the helpers that they share."""

import re
from dataclasses import dataclass

import numpy as np

from crackcost.errors import Fault, InputError
from crackcost.inputs.schema import plain
from crackcost.models.arrays import Floats
from crackcost.resources import config

NUMBER = r"[-+]?(?:\d+\.?\d*|\.\d+)(?:[eEdD][-+]?\d{1,3})?"
_GAL = {
    "gal": 1.0,
    "cm/s2": 1.0,
    "g": 980.665,
    "m/s2": 100.0,
    "mm/s2": 0.1,
    "in/s2": 2.54,
    "ft/s2": 30.48,
    "mg": 0.980665,
}
_NOT_ACCELERATION = {"velocity": r"vel(oc\w*)?\b|速度|kine", "displacement": r"disp(l\w*)?\b|変位"}


@dataclass(frozen=True)
class Channel:
    values: Floats
    gal_per_unit: float | None
    dt_s: float | None
    names: tuple[str, ...] = ()  # the component's name, then others that it answers to
    title: str = ""
    is_vertical: bool = False
    is_raw: bool = False  # as recorded, without a baseline correction


@dataclass(frozen=True)
class Text:
    file: str
    lines: list[str]

    def error(self, problem: str, line: int | None = None, value: str | None = None) -> InputError:
        """`line` counts from 0."""
        return InputError(Fault(self.file, problem, None if line is None else line + 1, value=value))

    def numbers(self, start: int, stop: int | None = None, width: int | None = None) -> Floats:
        """All the numbers of some lines. Fields of a fixed width may touch."""
        values: list[float] = []
        for at, line in enumerate(self.lines[start:stop], start):
            line = line.rstrip()
            if width:
                fields = [line[begin : begin + width] for begin in range(0, len(line), width)]
            else:
                fields = re.sub(r"(?<=[\d.])-", " -", line.replace(",", " ")).split()
            try:
                values += [float(field.replace("D", "E")) for field in fields]
            except ValueError:
                raise self.error(
                    "this line should hold numbers only. The file is damaged: get it again.", at, line.strip()
                ) from None
        return np.array(values)

    def count(self, declared: float) -> int:
        limit = config("limits")["record_points"]
        if not 0 <= declared <= limit:
            raise self.error(
                f"the record has {declared:,.0f} points and the limit is {limit:,}. Cut it to the shaking."
            )
        return round(declared)

    def whole(self, values: Floats, declared: int, spare: int = 0) -> Floats:
        """The declared number of values; a last line may be padded with `spare` more."""
        if len(values) < declared:
            raise self.error(f"the file is cut off: it has {len(values):,} of its {declared:,} points. Get it again.")
        if len(values) > declared + spare:
            raise self.error(f"the file has {len(values):,} points but declares {declared:,}. Correct its header.")
        return values[:declared]

    def refuse_other_quantity(self, description: str) -> None:
        description = description.lower().replace("加速度", "acc").replace("_", " ")
        for quantity, pattern in _NOT_ACCELERATION.items():
            if re.search(pattern, description) and "acc" not in description:
                raise self.error(f"this is a {quantity} record. Give the acceleration file of the same motion.")


def gal_per(unit: str) -> float | None:
    """None for what is no unit of acceleration."""
    spelled = re.sub(r"[\s^*()\[\]]", "", plain(unit).lower()).replace("sec", "s").replace("_", "/")
    return _GAL.get(re.sub(r"/s/s$|/ss$|ps2$|s-2$", "/s2", spelled).removesuffix("'s"))


def names_vertical(name: str) -> bool:
    return bool(re.fullmatch(r"(?i)u-?d\d?|up|dwn|down|v|vert\w*|vrt|z|[bhe][hnlg]z|上下\w*", name.strip()))
