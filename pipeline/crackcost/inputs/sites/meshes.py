"""Japanese mesh codes (JIS X 0410), and the cell that holds a place."""

import re
from collections.abc import Container

import numpy as np
import pyarrow as pa
import pyarrow.compute as pc

from crackcost.case.tables import Texts
from crackcost.inputs.sites.nearest import EARTH_RADIUS_KM
from crackcost.inputs.sites.place_table import PlaceTable
from crackcost.messages import Message
from crackcost.models.arrays import Flags, Floats, Ints

# A first-order cell is 40' by 1°. Then come the second order, and the 5 km, 2 km or third order with its halvings.
_CODE = r"^[3-6]\d[2-5]\d([0-7]{2}([1-4]|[02468]{2}5|\d\d[1-4]{0,3})?)?$"
_LONGEST = 11
_KEY_BASE = 1 << 20  # more than the rows or columns of the finest mesh
_ON_THE_LINE = 1e-7  # of a cell: a place on its southern or western edge belongs to it
_NEIGHBOURS = [(up, right) for up in (-1, 0, 1) for right in (-1, 0, 1) if up or right]
_DIVISIONS = {4: 1, 6: 8, 8: 80, 9: 160, 10: 320, 11: 640}  # of the side of a first-order cell, by a code's digits


class Cells:
    def __init__(self, keys: Ints) -> None:
        """The keys rise."""
        self._keys = keys
        self._divisions = np.unique(keys // _KEY_BASE**2)[::-1]  # the finest first

    def locate(self, latitude: Floats, longitude: Floats, farthest_km: float) -> tuple[Ints, Floats, Flags]:
        """The finest cell that holds each place, or else the nearest that adjoins, or else -1."""
        cell = np.full(len(latitude), -1)
        for divisions in self._divisions:
            cell = np.where(cell < 0, self._shifted(latitude, longitude, divisions, 0, 0)[0], cell)
        is_inside = cell >= 0
        distance_km = np.where(is_inside, 0, np.inf)
        for divisions in self._divisions:
            for up, right in _NEIGHBOURS:
                other, other_km = self._shifted(latitude, longitude, divisions, up, right)
                is_nearer = (other >= 0) & (other_km < distance_km) & (other_km <= farthest_km)
                cell, distance_km = np.where(is_nearer, other, cell), np.where(is_nearer, other_km, distance_km)
        return cell, distance_km, is_inside

    def _shifted(self, latitude: Floats, longitude: Floats, divisions: int, up: int, right: int) -> tuple[Ints, Floats]:
        """The listed cell that lies `up` and `right` of each place's own (or -1), and the distance to its edge."""
        north, east = latitude * 1.5 * divisions, (longitude - 100) * divisions
        row, column = np.floor(north + _ON_THE_LINE).astype(int) + up, np.floor(east + _ON_THE_LINE).astype(int) + right
        keys = _key(divisions, row, column)
        at = np.minimum(np.searchsorted(self._keys, keys), len(self._keys) - 1)
        north_degrees = (north - north.clip(row, row + 1)) / 1.5 / divisions
        east_degrees = (east - east.clip(column, column + 1)) / divisions * np.cos(np.radians(latitude))
        distance_km = EARTH_RADIUS_KM * np.radians(np.hypot(north_degrees, east_degrees))
        return np.where(self._keys[at] == keys, at, -1), distance_km


def keys_in(table: PlaceTable, column: str) -> tuple[Ints, Texts]:
    """By row: its cell's key, or −1, and its code. What is no code is a fault of the table."""
    codes = pc.replace_substring_regex(pc.utf8_normalize(table.cells(column), "NFKC"), r"[-‐−ー\s]|[Nn]$|\.0$", "")
    is_code = pc.match_substring_regex(codes, _CODE)
    is_no_code = ~is_code.to_numpy(zero_copy_only=False)
    table.fault(np.flatnonzero(is_no_code & (table.texts(column) != "")), column, Message("not_a_mesh_code"))
    keys = _keys_of(pc.if_else(is_code, codes, "0"))
    return np.where(is_no_code, -1, keys), codes.to_numpy(zero_copy_only=False)


def centre_of(code: str) -> tuple[float, float] | None:
    """Its latitude and longitude; None if it is no code."""
    if not re.match(_CODE, code):
        return None
    rest, column = divmod(int(_keys_of(pa.array([code]))[0]), _KEY_BASE)
    divisions, row = divmod(rest, _KEY_BASE)
    return (row + 0.5) / divisions / 1.5, 100 + (column + 0.5) / divisions


def codes_around(latitude: Floats, longitude: Floats, digits: Container[int]) -> Ints:
    """Those of so many digits that hold a place, or adjoin one that does."""
    codes = [np.zeros(0, int)]
    for length, divisions in ((length, each) for length, each in _DIVISIONS.items() if length in digits):
        up, right = np.array([(0, 0), *_NEIGHBOURS]).T[..., None]
        row = (np.floor(latitude * 1.5 * divisions + _ON_THE_LINE).astype(int) + up).ravel()
        column = (np.floor((longitude - 100) * divisions + _ON_THE_LINE).astype(int) + right).ravel()
        code, side = row // divisions * 100 + column // divisions, divisions
        for parts in (8, 10, 2, 2, 2)[: list(_DIVISIONS).index(length)]:
            side //= parts
            north, east = row // side % parts, column // side % parts
            code = code * 10 + 2 * north + east + 1 if parts == 2 else code * 100 + 10 * north + east
        codes.append(code)
    return np.unique(np.concatenate(codes))


def _keys_of(codes: pa.Array) -> Ints:
    length = pc.utf8_length(codes).to_numpy()
    number = pc.utf8_rpad(codes, _LONGEST, "0").cast(pa.int64()).to_numpy()

    def digit(at: int) -> Ints:
        return number // 10 ** (_LONGEST - 1 - at) % 10

    def quarter(at: int) -> tuple[Ints, Ints]:
        """1 is south-west, 2 south-east, 3 north-west and 4 north-east."""
        return np.divmod(digit(at) - 1, 2)

    is_two_km = (length == 9) & (digit(8) == 5)
    # Which codes a step applies to, into how many parts it cuts a side, and which part is meant
    steps = [
        (length >= 6, 8, (digit(4), digit(5))),
        (length == 7, 2, quarter(6)),
        (is_two_km, 5, (digit(6) // 2, digit(7) // 2)),
        ((length >= 8) & ~is_two_km, 10, (digit(6), digit(7))),
        *(((length > at) & ~is_two_km, 2, quarter(at)) for at in (8, 9, 10)),
    ]
    divisions, row, column = np.ones(len(number), int), 10 * digit(0) + digit(1), 10 * digit(2) + digit(3)
    for applies, parts, (up, right) in steps:
        divisions = np.where(applies, divisions * parts, divisions)
        row, column = np.where(applies, row * parts + up, row), np.where(applies, column * parts + right, column)
    return _key(divisions, row, column)


def _key(divisions: Ints | int, row: Ints, column: Ints) -> Ints:
    """One number for a cell. `divisions` is how many such cells lie along the side of a first-order one."""
    return (divisions * _KEY_BASE + row) * _KEY_BASE + column
