"""The motions table: which record shakes which building, and how it is scaled."""

import math
from functools import cache

import numpy as np

from crackcost.case.columns import given_or, group_max, runs
from crackcost.case.journal import Journal
from crackcost.case.tables import DIRECTIONS, Case, Motion
from crackcost.errors import InputError, file_name
from crackcost.inputs.study.attachments import Attachments, record_keys
from crackcost.inputs.study.storeys import each_direction, storey_key
from crackcost.inputs.tables.typed import Table
from crackcost.models.arrays import Floats, Ints

_SCALINGS = ("scale", "target_pga_gal", "target_pgv_cms", "target_ductility")
_STRONGEST_GAL = 10_000


class Motions:
    def __init__(self, table: Table, top_storey: Floats) -> None:
        self.table = table
        self.rows, self.directions = each_direction(~table.faulty("direction"), table["direction"], 0)
        sizes = top_storey[table.building[self.rows]].astype(int)
        building, direction = np.repeat(table.building[self.rows], sizes), np.repeat(self.directions, sizes)
        self.storey_keys = storey_key(building, runs(np.ones_like(sizes), sizes), direction)

    def fill(
        self, case: Case, event: Ints, attachments: Attachments, journal: Journal, checks_peaks: bool = True
    ) -> None:
        """Enter the rows in the case's motions. Those that we made of a site's PGV need no check of their peaks."""
        table = self.table
        problem = "row {row} already gives this event a record in this direction. Keep one, or name the events."
        table.refuse_repeats((event[self.rows], self.directions), self.rows, "file", problem)
        table.fault(table["polarity"] == 0, "polarity", "this must be 1 or -1.")
        table.refuse_several(_SCALINGS)
        records = [attachments.get(key) for key in record_keys(table)]
        unreadable = np.array([isinstance(record, InputError) for record in records], bool)
        table.fault(unreadable, "file", lambda at: str(records[at]))
        standing = self._standing_directions(case)
        faulty = table.faulty()
        overstrength = case.overstrength[table.building].tolist()
        scale, polarity = (given_or(table[name], 1).tolist() for name in ("scale", "polarity"))
        pga_gal, pgv_cms, ductility = (table[name].tolist() for name in _SCALINGS[1:])
        files = table["file"]
        origin = cache(lambda at: table.place(at, "file" if math.isnan(ductility[at]) else "target_ductility"))
        for at, direction in zip(self.rows.tolist(), self.directions.tolist(), strict=True):
            record, building = records[at], table.building[[at]]
            if faulty[at] or record is None:
                continue
            if not standing[building[0], direction]:
                journal.notice("motion_without_members", building, [DIRECTIONS[direction]])
                continue
            if record.notes:
                journal.notice("record_note", building, [f"{file_name(table['file'][at])}: {' '.join(record.notes)}"])
            factor = scale[at]
            if not math.isnan(pga_gal[at]):
                factor = pga_gal[at] / record.pga_gal
            if not math.isnan(pgv_cms[at]):
                factor = pgv_cms[at] / record.pgv_cms
            if checks_peaks and not factor * record.pga_gal <= _STRONGEST_GAL:
                problem = f"the record would peak at {factor * record.pga_gal:,.0f} gal. Check its unit and scale."
                table.fault(np.array([at]), "scale", problem)
            case.motions.append(
                Motion(
                    event=int(event[at]),
                    direction=direction,
                    file=files[at],
                    acceleration_gal=record.acceleration_gal,
                    dt_s=record.dt_s,
                    factor=float(factor * polarity[at]),
                    target_ductility=None if math.isnan(ductility[at]) else ductility[at],
                    origin=origin(at),
                    overstrength=overstrength[at],
                )
            )

    def _standing_directions(self, case: Case) -> Ints:
        """[building, direction]: whether anything stands there. If so, each storey must be complete."""
        storeys, table = case.storeys, self.table
        size = len(storeys.storey)
        carried = group_max(case.member_storey, case.members.carries_floor, size) > 0
        carried |= ~np.isnan(storeys.yield_shear_kn)
        standing = np.zeros((len(table.buildings), 2), bool)
        standing[case.members.building, case.members.direction] = True
        standing[storeys.building[carried], storeys.direction[carried]] = True
        shaken = np.zeros_like(standing)
        shaken[table.building[self.rows], self.directions] = True
        needed = (shaken & standing)[storeys.building, storeys.direction]
        for lacking, what in (
            (np.isnan(storeys.weight_kn), "its weight. Give weight_kn in the storeys table"),
            (carried & np.isnan(case.storey_heights_mm), "its height. Give height_mm in the storeys table"),
            (
                ~carried,
                "a column or wall in {0}. Add one, or give yield_shear_kn and yield_drift in the storeys table",
            ),
        ):
            for at in np.flatnonzero(needed & lacking).tolist():
                text = what.format(DIRECTIONS[storeys.direction[at]])
                table.building_fault(storeys.building[at], f"to be shaken, storey {storeys.storey[at]} needs {text}.")
        for building in np.flatnonzero(shaken.any(axis=1) & standing.any(axis=1) & ~(shaken & standing).any(axis=1)):
            table.building_fault(
                int(building), "no member lies in the direction of any motion. Correct the directions."
            )
        return standing
