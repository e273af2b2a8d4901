"""An assessment as its result tables."""

import pyarrow as pa

from crackcost.chain.assessment import Assessment
from crackcost.chain.sampling import Ranges
from crackcost.outputs.tables.buildings import (
    buildings_table,
    drivers_table,
    histories_table,
    scenarios_table,
    shaking_table,
    sites_table,
    storeys_table,
)
from crackcost.outputs.tables.inspections import inspections_table
from crackcost.outputs.tables.labels import Labels
from crackcost.outputs.tables.members import cracks_table, members_table, repairs_tables, sections_table


def result_tables(assessment: Assessment, ranges: Ranges | None) -> dict[str, pa.Table]:
    settings, prices = assessment.terms.settings, assessment.terms.prices
    labels = Labels(assessment.case)
    cracks, resin_l = cracks_table(assessment, labels, prices)
    repairs, bill = repairs_tables(assessment, labels, prices, resin_l)
    buildings = buildings_table(assessment, labels, ranges)
    scenarios = scenarios_table(assessment, buildings, ranges)
    return {
        "sections": sections_table(assessment, labels),
        "members": members_table(assessment, labels, settings),
        "cracks": cracks,
        "repairs": repairs,
        "bill": bill,
        "storeys": storeys_table(assessment, labels, settings),
        "buildings": buildings,
        "scenarios": scenarios,
        "drivers": drivers_table(scenarios, ranges),
        "shaking": shaking_table(assessment, labels),
        "sites": sites_table(assessment),
        "inspections": inspections_table(assessment),
        "histories": histories_table(assessment, labels),
    }
