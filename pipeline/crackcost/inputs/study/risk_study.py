"""A study read for its risk: every building undamaged, under one shock of any strength, with its hazard and options."""

import math
from collections.abc import Mapping
from typing import Any

from crackcost.case.journal import WHOLE_STUDY, make_notice
from crackcost.errors import Fault, InputError
from crackcost.inputs.study.building_rows import DEMANDS
from crackcost.inputs.study.hazards import HazardReader, Origin
from crackcost.inputs.study.inspection_sheets import with_ids_for_names
from crackcost.inputs.study.retrofits import Option, read_options
from crackcost.inputs.study.study import Study, StudySource
from crackcost.inputs.tables.typed import column_texts
from crackcost.inputs.tables.untyped import RawTable
from crackcost.messages import Message
from crackcost.models.hazard import Hazard

# A loss curve is the same whatever the site's own PGV, and under this one nothing happens that would need a notice.
_FAINT_CMS = 2.0


class UndamagedStudy(Study):
    """Whatever has shaken its buildings is set aside."""

    def _check_shaking(self, label: str, before_earthquake: bool) -> None:
        if "hazard" not in {*self.tables, *self.broken}:
            self.faults.append(Fault(label, Message("study_without_hazard")))
        if unused := [self.tables.pop(name).file for name in DEMANDS if name in self.tables]:
            self.notices.append(make_notice(WHOLE_STUDY, "risk_starts_undamaged", unused))
        earthquakes = self.tables.get("earthquakes", RawTable.absent("earthquakes"))
        row = {"pgv_cms": _FAINT_CMS, "records": next(filter(None, column_texts(earthquakes, "records")), "")}
        self.tables["earthquakes"] = RawTable.of_rows("earthquakes", earthquakes.file, [row], [2])


class RiskStudy(UndamagedStudy):
    """`without_hazard` are the faults of the buildings that no curve reaches."""

    def __init__(self, source: StudySource, settings: Mapping[str, Any] | None = None) -> None:
        self.options: list[Option] = []
        self.hazards: dict[str, Hazard] = {}
        self.origins: dict[str, Origin] = {}
        self.without_hazard: list[Fault] = []
        super().__init__(source, settings)
        if "hazard" in self.of_risk and not self.faults:
            self._read_hazards(self.of_risk["hazard"])

    @property
    def stock(self) -> list[str]:
        """The buildings that stand, as against the options."""
        options = {option.assessed_as for option in self.options}
        return [name for name in self.buildings if name not in options]

    @property
    def designs(self) -> list[str]:
        """The study's own buildings that are options of others."""
        return list(dict.fromkeys(option.assessed_as for option in self.options if math.isnan(option.is_index)))

    def _add_options(self) -> None:
        named = self.tables | self.of_risk
        with_ids_for_names(named, self.faults, among=self.of_risk)
        self.of_risk = {name: named[name] for name in self.of_risk}
        if raw := self.of_risk.get("retrofits"):
            self.options = read_options(raw, self.tables, set(self.not_rc), self.faults, self.notices)
        if self.designs:
            self.notices.append(make_notice(WHOLE_STUDY, "designs_not_in_stock", self.designs))

    def _read_hazards(self, raw: RawTable) -> None:
        reader = HazardReader(raw, self.places, self.library, self.settings.shaking.farthest_station_km, self.notices)
        try:
            self.hazards = reader.read(self.stock, {*self.not_rc, *self.designs})
        except InputError as error:
            self.faults += error.faults
            return
        self.without_hazard, self.origins = reader.faults, reader.origins
        self._hashes |= {file: self.library.sha256(file) for file in sorted(reader.files)}
        stand_in = {each.assessed_as: each.building for each in self.options}
        self.hazards |= {
            name: self.hazards[building] for name, building in stand_in.items() if building in self.hazards
        }
