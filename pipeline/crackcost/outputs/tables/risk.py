"""The tables of a risk result. docs/risk.md describes them."""

from collections.abc import Sequence
from typing import Any

import numpy as np
import pyarrow as pa

from crackcost.case.journal import Journal
from crackcost.case.tables import ERAS, USES
from crackcost.chain.assessment import Assessment
from crackcost.curves.annual import HEAVY_OR_WORSE, REPLACED, STRUCTURE, WITH_PARTS, Annual, levels_cms
from crackcost.curves.blends import Blend
from crackcost.curves.integrals import priced_runs
from crackcost.curves.lives import FIGURES, POLICIES, lives_of
from crackcost.groups import PERCENTILES
from crackcost.models.arrays import Flags, Floats, Ints
from crackcost.models.hazard import Hazard, probability_of_rate
from crackcost.outputs.wording import significant
from crackcost.resources import config
from crackcost.results import LOSS_CURVES


def risk_tables(
    blends: Sequence[Blend], assessment: Assessment, hazards: dict[str, Hazard], years: int, seed: int, journal: Journal
) -> dict[str, pa.Table]:
    """Of a part, each of whose buildings has one blend. With no `years`, no life is simulated."""
    rules, rows = config("risk"), np.array([blend.site.building for blend in blends])
    buildings = assessment.case.buildings.take(rows)
    names, periods = buildings.building, rules["return_periods"]
    replacement = assessment.setup.replacement_cost[[blend.site.first_events[0] for blend in blends]]
    annual = Annual(priced_runs(blends, assessment), [hazards[name] for name in names], replacement)
    pgv_cms = np.array([annual.pgv_cms(period) for period in periods])
    exceeded, of_pml = annual.exceeded(periods), periods.index(rules["pml"]["return_period"])
    under = [annual.under(each, at == of_pml) for at, each in enumerate(pgv_cms)]
    mean, high, structure_mean, structure_high, replaced = np.moveaxis(np.array(under), 1, 0)
    is_cut_short = _note_doubts(annual, pgv_cms[of_pml], rows, journal)
    lives, life_means = _lives(annual, names, years, seed, assessment)
    risk = {
        "building": names,
        "annual_loss": annual.means[STRUCTURE],
        "annual_loss_with_nonstructural": annual.means[WITH_PARTS],
        "pgv_475_cms": pgv_cms[of_pml],
        "pml_pct": 100 * high[of_pml] / replacement,
        **life_means,
        "pml_structure_pct": 100 * structure_high[of_pml] / replacement,
        "mean_loss_475_pct": 100 * mean[of_pml] / replacement,
        "replace_475_probability": replaced[of_pml],
        "loss_475_pct": 100 * exceeded[of_pml] / replacement,
        "heavy_rate": annual.means[HEAVY_OR_WORSE],
        "replace_rate": annual.means[REPLACED],
        "heavy_probability": probability_of_rate(annual.means[HEAVY_OR_WORSE], years or np.nan),
        "replacement_cost": replacement,
        "lower_bound": np.isnan(replacement) | is_cut_short,
        "name": buildings.name,
        "inventory": np.where(buildings.is_screening, "generated", "given"),
        "use": np.array(USES)[buildings.use],
        "era": np.array(["", *ERAS])[buildings.era + 1],
        "floor_area_m2": buildings.floor_area_m2,
    }
    by_period = {
        "pgv_cms": pgv_cms,
        "mean_loss": mean,
        "mean_structure_loss": structure_mean,
        "p90_loss": high,
        "exceeded_loss": exceeded,
    }
    levels = np.tile(levels_cms().round(9), len(names))
    return {
        "risk": pa.table(risk),
        "return_periods": pa.table(
            {"building": np.repeat(names, len(periods)), "years": np.tile(periods, len(names))}
            | {name: values.T.ravel() for name, values in by_period.items()}
        ),
        "lives": lives,
        "loss_curves": pa.table(
            [np.repeat(names, len(levels_cms())), levels, *annual.curves.reshape(len(annual.curves), -1)],
            schema=LOSS_CURVES,
        ),
    }


def _note_doubts(annual: Annual, pgv_475_cms: Floats, rows: Ints, journal: Journal) -> Flags:
    """Returns whose loss the hazard curve cuts short."""
    (starts_late, ends_early), limits = annual.missed(), config("risk")["doubtful"]
    lowest, highest = np.array([each.pgv_cms[[0, -1]] for each in annual.hazards]).T
    starts_rare = (
        np.array([each.annual_rate[0] for each in annual.hazards]) < 1 / config("risk")["pml"]["return_period"]
    )
    for code, flags, pgv_cms in (
        ("hazard_starts_late", starts_late | (np.isnan(pgv_475_cms) & starts_rare), lowest),
        ("hazard_ends_early", ends_early | (np.isnan(pgv_475_cms) & ~starts_rare), highest),
        ("hazard_implausible", pgv_475_cms > limits["pgv_475_cms"], pgv_475_cms),
        ("hazard_implausible", highest < limits["highest_level_cms"], highest),
    ):
        journal.notice(code, rows[flags], [f"{significant(each):g}" for each in pgv_cms[flags]])
    return starts_late | ends_early


def _lives(
    annual: Annual, names: Any, years: int, seed: int, assessment: Assessment
) -> tuple[pa.Table, dict[str, Any]]:
    """The table, and the columns of `risk`."""
    shape = (len(names), len(POLICIES), len(FIGURES))
    means, percentiles = np.full(shape, np.nan), np.full((*shape, len(PERCENTILES)), np.nan)
    if years:
        means, percentiles, _ = lives_of(annual, years, seed, assessment.terms.settings)
    columns = {"building": np.repeat(names, len(POLICIES)), "policy": np.tile(POLICIES, len(names))}
    for at, figure in enumerate(FIGURES):
        columns[f"{figure}_mean"] = means[..., at].ravel()
        columns |= {f"{figure}_p{level}": percentiles[..., at, own].ravel() for own, level in enumerate(PERCENTILES)}
    of_risk = {"life_cycle_cost": means[:, 0, 0], "life_cycle_cost_with_nonstructural": means[:, 0, 1]}
    return pa.table(columns).slice(0, None if years else 0), of_risk
