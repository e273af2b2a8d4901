"""Ground-motion records. The format is told from the content, and no unit is ever guessed."""

import math
import re
from dataclasses import dataclass
from functools import cached_property
from pathlib import Path

import numpy as np

from crackcost.inputs.records import agencies, columns, japanese
from crackcost.inputs.records.channel import Channel, Text, gal_per
from crackcost.inputs.text import decode_text, read_bytes
from crackcost.models.arrays import Floats
from crackcost.resources import config

_FORMATS = (
    ("K-NET", japanese.is_knet, japanese.read_knet),
    ("JMA", japanese.is_jma, japanese.read_jma),
    ("CESMD V2", agencies.is_v2, agencies.read_v2),
    ("ESM", agencies.is_esm, agencies.read_esm),
    ("PEER", agencies.is_peer, agencies.read_peer),
    ("text", lambda text: True, columns.read_columns),
)
_STRONGEST_GAL = 6000  # the strongest ever recorded is about 4,000
_LOW_CUT_HZ = 0.05
_DRIFTING = 0.15  # of the peak velocity, left at the end


@dataclass(frozen=True)
class Record:
    acceleration_gal: Floats
    dt_s: float
    format: str
    component: str
    title: str
    notes: tuple[str, ...]
    is_raw: bool

    @property
    def points(self) -> int:
        return len(self.acceleration_gal)

    @cached_property
    def pga_gal(self) -> float:
        return float(np.abs(self.acceleration_gal).max())

    @cached_property
    def pgv_cms(self) -> float:
        """The plain integral; for a raw record, or one whose integral drifts, without what is below 0.05 Hz."""
        acceleration = self.acceleration_gal
        velocity = np.cumsum(acceleration[1:] + acceleration[:-1]) * self.dt_s / 2
        left = abs(velocity[-max(len(velocity) // 10, 1) :].mean())
        if self.is_raw or (left > _DRIFTING * np.abs(velocity).max() and self.points * self.dt_s > 1 / _LOW_CUT_HZ):
            frequency = np.fft.rfftfreq(4 * self.points, self.dt_s)[1:]
            gain = 1 / (2j * np.pi * frequency * (1 + (_LOW_CUT_HZ / frequency) ** 8))
            spectrum = np.fft.rfft(acceleration - acceleration.mean(), 4 * self.points)
            velocity = np.fft.irfft(np.append(0, spectrum[1:] * gain))
        return float(np.abs(velocity).max())


def read_record(
    path: Path | str, unit: str | None = None, component: str | None = None, dt_s: float | None = None
) -> Record:
    path = Path(path)
    data = read_bytes(path, config("limits")["record_megabytes"])
    if columns.is_miniseed(data):
        text, name, channels = Text(path.name, []), "miniSEED", columns.read_miniseed(data, path.name)
    else:
        text = Text(path.name, decode_text(data, path.name).rstrip("\x1a \r\n").lstrip("\r\n").splitlines() or [""])
        name, _, read = next(entry for entry in _FORMATS if entry[1](text))
        channels = read(text)
    channel, notes = _choose(text, channels, component)
    text.count(len(channel.values))
    scale = None if unit is None else gal_per(unit)
    if unit is not None and scale is None:
        raise text.error("this is no unit of acceleration. Give gal, g or m/s2.", value=unit)
    scale = _settle(text, "unit (gal, g or m/s2)", channel.gal_per_unit, scale)
    step_s = _settle(text, "time step (dt_s)", channel.dt_s, dt_s)
    if not 1e-5 <= step_s <= 0.2:
        raise text.error(f"a time step of {step_s:g} s is not plausible. Give it in seconds.")
    if len(channel.values) < 2 or not np.isfinite(channel.values).all() or not channel.values.any():
        raise text.error("the record is empty, all zero, or holds values that are not numbers. Get it again.")
    if (peak_gal := float(np.abs(channel.values).max()) * scale) > _STRONGEST_GAL:
        raise text.error(f"the record would peak at {peak_gal:,.0f} gal, beyond any earthquake. Check its unit.")
    return Record(channel.values * scale, step_s, name, (*channel.names, "")[0], channel.title, notes, channel.is_raw)


def _settle(text: Text, what: str, in_file: float | None, given: float | None) -> float:
    if in_file is None:
        if given is None:
            raise text.error(f"the file does not give its {what}. Give it in the motions table, or as an option.")
        return given
    if given is not None and not math.isclose(in_file, given, rel_tol=1e-3):
        raise text.error(f"the file gives its own {what}, which is not the one given. Leave that empty.")
    return in_file


def _choose(text: Text, channels: list[Channel], component: str | None) -> tuple[Channel, tuple[str, ...]]:
    def key(name: str) -> str:
        return re.sub(r"[\W_]", "", name).upper().lstrip("0")

    horizontal = [channel for channel in channels if not channel.is_vertical]
    choices = ", ".join(channel.names[0] for channel in horizontal if channel.names)
    chosen = horizontal or channels
    if component is not None and channels[0].names:
        chosen = [channel for channel in channels if key(component) in map(key, channel.names)]
        if not chosen:
            raise text.error(
                f"the file has no such component. Its horizontal ones are: {choices or 'none'}.",
                value=component,
            )
    if chosen[0].is_vertical:
        raise text.error("this is a vertical component. Give a horizontal one.", value=(*chosen[0].names, None)[0])
    return chosen[0], (f"{chosen[0].names[0]} was taken, of {choices}.",) if len(chosen) > 1 else ()
