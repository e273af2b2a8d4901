"""The hazard table: each building's curve, at the surface."""

import re
from dataclasses import replace
from functools import cache
from typing import NamedTuple

import numpy as np

from crackcost.case.journal import WHOLE_STUDY, Notice, make_notice
from crackcost.errors import Fault, InputError, file_name
from crackcost.inputs.files.spelling import fold
from crackcost.inputs.sites.hazard_files import read_hazard_file
from crackcost.inputs.sites.nearest import Points
from crackcost.inputs.sites.rupture import soil_factors
from crackcost.inputs.sites.shaking_map import Ground
from crackcost.inputs.sites.soil_file import SoilFile
from crackcost.inputs.study.attachments import Library
from crackcost.inputs.study.places import Places
from crackcost.inputs.tables.cells import CellError
from crackcost.inputs.tables.typed import as_one_table, column_texts
from crackcost.inputs.tables.untyped import RawTable
from crackcost.messages import Message, cause_of
from crackcost.models.arrays import Floats, Ints
from crackcost.models.hazard import Hazard, rate_of_probability
from crackcost.resources import config

_CERTAIN = 1 - 1e-6  # to the digits of a file, it says nothing of the rate
_RATES = ("annual_rate", "probability", "return_period")


class _Source(NamedTuple):
    """The curves that some rows give, by site."""

    name: str
    pgv_cms: Floats
    rates: Floats  # [site, level]
    sites: Points | None
    is_on_bedrock: bool
    soil: str


class Origin(NamedTuple):
    """Of a building's curve."""

    hazard_source: str
    soil_factor: float  # NaN for a curve that was given at the surface


class HazardReader:
    """Raises InputError for faults of the table or its files. A building that no curve reaches has one in `faults`."""

    def __init__(
        self, raw: RawTable, places: Places, library: Library, farthest_km: float, notices: list[Notice]
    ) -> None:
        self._places, self._library, self._farthest_km, self._notices = places, library, farthest_km, notices
        self._of_table: list[Fault] = []
        raw = _with_years_of_header(raw)
        self._owners = np.array(column_texts(raw, "building"), object)
        self._table = as_one_table(raw, self._of_table)
        self._read_file, self._read_soil = cache(read_hazard_file), cache(SoilFile)
        self.faults: list[Fault] = []
        self.origins: dict[str, Origin] = {}

    @property
    def files(self) -> set[str]:
        return {*self._table["file"], *self._table["soil"]} - {""}

    def read(self, buildings: list[str], left_out: set[str]) -> dict[str, Hazard]:
        """A building's own rows win over those for all."""
        table, known = self._table, {"", *buildings, *left_out}
        rows_of: dict[str, list[int]] = {}
        for at, owner in enumerate(self._owners):
            rows_of.setdefault(owner, []).append(at)
        unknown = np.array([owner not in known for owner in self._owners], bool)
        table.fault(unknown, None, lambda at: Message("building_not_in_study", building=self._owners[at]))
        self._check_rows()
        sources = {} if self._of_table else {owner: self._source(np.array(rows)) for owner, rows in rows_of.items()}
        if self._of_table:
            raise InputError(replace(fault, building=None) for fault in self._of_table)
        others = [name for name in buildings if name not in sources]
        hazards: dict[str, Hazard] = {}
        for owner, source in sources.items():
            assert source
            hazards |= self._at_buildings(source, others if not owner else [] if owner in left_out else [owner])
        if "" not in sources:
            self.faults += [Fault(table.raw.file, Message("building_without_hazard"), building=name) for name in others]
        return hazards

    def _check_rows(self) -> None:
        table = self._table
        is_plain = ~table.given("file")
        table.fault(is_plain & ~table.given("pgv_cms"), "pgv_cms", Message("hazard_needs_pgv"))
        table.fault(
            ~is_plain & table.given("pgv_cms"), "file", Message("give_only_one_of", columns=["file", "pgv_cms"])
        )
        has_rate = np.logical_or.reduce([table.given(column) for column in _RATES])
        table.fault(is_plain & ~has_rate, "annual_rate", Message("give_one_of", columns=list(_RATES)))
        table.refuse_several(_RATES)
        table.fault(table.given("probability") & ~table.given("years"), "years", Message("hazard_needs_years"))
        table.fault(
            is_plain & table.given("years") & ~table.given("probability"), "years", Message("years_beside_rate")
        )

    def _source(self, rows: Ints) -> _Source | None:
        table, first = self._table, rows[:1]
        said = set(table["on_bedrock"][rows][table.given("on_bedrock")[rows]].tolist())
        file, soil = table["file"][rows[0]], next(filter(None, table["soil"][rows]), "")
        column = "file" if file else "pgv_cms"
        try:
            if len(said) > 1 or (len(rows) > 1 and table.given("file")[rows].any()):
                raise CellError(Message("one_hazard_each"))
            source = self._of_file(file, table["years"][rows[0]]) if file else self._of_rows(rows)
            if len(source.rates) == 1:
                _curve(source.pgv_cms, source.rates[0])
            if soil and not (source.is_on_bedrock or said == {1}):
                column = "soil"
                raise CellError(Message("soil_without_bedrock"))
        except (CellError, InputError) as error:
            table.fault(first, column, cause_of(error))
            return None
        if file and not (source.is_on_bedrock or said):
            self._notices.append(make_notice(WHOLE_STUDY, "hazard_taken_at_surface", [source.name]))
        return source._replace(is_on_bedrock=source.is_on_bedrock or said == {1}, soil=soil)

    def _of_rows(self, rows: Ints) -> _Source:
        table = self._table
        with np.errstate(divide="ignore"):
            by_chance = rate_of_probability(table["probability"][rows], table["years"][rows])
        rates = np.fmax(np.fmax(table["annual_rate"][rows], by_chance), 1 / table["return_period"][rows])
        return _Source(table.raw.file, table["pgv_cms"][rows], rates[None], None, False, "")

    def _of_file(self, file: str, typed_years: float) -> _Source:
        read = self._read_file(self._library.path(file))
        years, chances = {each for each in (read.years, typed_years) if each > 0}, read.probabilities
        if len(years) != 1 or not ((chances >= 0) & (chances <= 1)).all():
            raise CellError(Message("hazard_file_years"))
        rates = np.where(chances < _CERTAIN, rate_of_probability(chances.clip(max=_CERTAIN), years.pop()), np.inf)
        sites = Points(np.full(len(rates), "", object), *read.places.T) if len(read.places) else None
        return _Source(file_name(file), read.pgv_cms, rates, sites, read.is_on_bedrock, "")

    def _at_buildings(self, source: _Source, names: list[str]) -> dict[str, Hazard]:
        latitude, longitude = (
            np.array([self._places.points.get(name, (np.nan, np.nan)) for name in names]).reshape(-1, 2).T
        )
        site, factor, is_placed = np.zeros(len(names), int), np.ones(len(names)), np.isfinite(latitude)
        distance_km = np.where(is_placed | (len(source.rates) == 1), 0, np.nan)
        if source.sites:
            site[is_placed], distance_km[is_placed] = source.sites.nearest(latitude[is_placed], longitude[is_placed])
        if source.is_on_bedrock:
            vs30_ms = np.array([self._places.vs30_ms.get(name, np.nan) for name in names])
            soil = self._read_soil(self._library.path(source.soil)) if source.soil else None
            factor, is_assumed = soil_factors(Ground(vs30_ms, soil), latitude, longitude)
            usual = f"{config('archetypes')['real_building']['vs30_ms']:g}"
            self._notices += [
                make_notice(names[at], "hazard_without_soil", [usual]) for at in np.flatnonzero(is_assumed)
            ]
        hazards, curve_of = {}, cache(lambda at: _curve(source.pgv_cms, source.rates[at]))
        for at, name in enumerate(names):
            try:
                if np.isnan(distance_km[at]):
                    raise CellError(Message("building_needs_coordinates"))
                if distance_km[at] > self._farthest_km:
                    if len(source.rates) > 1:
                        raise CellError(Message("hazard_too_far", km=distance_km[at]))
                    self._notices.append(make_notice(name, "hazard_of_elsewhere", [f"{distance_km[at]:.0f}"]))
                hazards[name] = curve_of(site[at]).amplified(factor[at])
            except CellError as error:
                self.faults.append(Fault(source.name, cause_of(error), building=name))
            self.origins[name] = Origin(source.name, factor[at] if source.is_on_bedrock else np.nan)
        return hazards


def _with_years_of_header(raw: RawTable) -> RawTable:
    """50年超過確率 says its own years, and 年超過確率 is of one."""
    if found := re.match(r"(\d*)年", fold(raw.headers.get("probability", ""))):
        years = [text or found[1] or "1" for text in column_texts(raw, "years")]
        return replace(raw.with_texts("years", years), scales={"years": 1.0} | raw.scales)
    return raw


def _curve(pgv_cms: Floats, rates: Floats) -> Hazard:
    """A rate of 0 ends the curve for certain: it falls to next to nothing there."""
    order = np.argsort(pgv_cms, kind="stable")
    pgv_cms, rates = pgv_cms[order], rates[order]
    if (np.diff(pgv_cms) == 0).any() or (rates[1:] > rates[:-1] * (1 + 1e-6)).any():
        raise CellError(Message("hazard_must_fall"))
    is_used = (pgv_cms > 0) & np.isfinite(rates) & (np.append(1, rates[:-1]) > 0)
    if (is_used & (rates > 0)).sum() < 2:
        raise CellError(Message("hazard_too_short"))
    pgv_cms, rates = pgv_cms[is_used], np.minimum.accumulate(rates[is_used])
    return Hazard(pgv_cms, np.where(rates > 0, rates, 1e-4 * rates[rates > 0][-1]))
