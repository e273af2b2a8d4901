"""What a ledger says of one building, and the rules of its era and use."""

import math
from bisect import bisect_left
from dataclasses import dataclass, field
from functools import cached_property
from typing import Any

from crackcost.case.tables import ERAS, USES
from crackcost.resources import config

_STRONGEST_FC_MPA = 60


@dataclass(frozen=True)
class Brief:
    storeys: int  # above ground
    floor_m2: float  # of one floor
    use: int
    era: int
    year: float = math.nan
    system: str = ""  # frame, wall, or empty for what is usual for the use
    is_index: float = math.nan
    retrofitted: bool = False
    secondary_wall_ratio: float = math.nan  # NaN for what is usual for the use
    # By storey number, where the study gives them
    heights_mm: dict[int, float] = field(default_factory=dict)
    weights_kn: dict[int, float] = field(default_factory=dict)

    @cached_property
    def of_era(self) -> dict[str, Any]:
        return config("archetypes")["eras"][ERAS[self.era]]

    @cached_property
    def of_use(self) -> dict[str, Any]:
        return config("archetypes")["uses"][USES[self.use]]

    @cached_property
    def is_modern(self) -> bool:
        return self.era == len(ERAS) - 1

    @cached_property
    def fc_mpa(self) -> float:
        """As specified. Members are sized with it."""
        rules = config("archetypes")["concrete"]
        year = config("archetypes")["law"]["last_years"][0] if math.isnan(self.year) else self.year
        usual = rules["modern_fc_mpa"] if self.is_modern else rules["fc_mpa"][bisect_left(rules["last_years"], year)]
        return float(max(usual, min(rules["fc_per_storey_mpa"] * self.storeys, _STRONGEST_FC_MPA)))

    @cached_property
    def materials(self) -> dict[str, float]:
        """The strengths that the members are expected to have, as the cells of their rows."""
        fy_mpa, hoop_fy_mpa = self.of_era["expected_steel_mpa"]
        fc_mpa = round(config("archetypes")["concrete"]["expected_over_specified"] * self.fc_mpa, 1)
        return {"fc_mpa": fc_mpa, "fy_mpa": fy_mpa, "hoop_fy_mpa": hoop_fy_mpa}

    @property
    def is_strengthened(self) -> bool:
        return self.retrofitted and not self.is_modern

    @cached_property
    def target_is(self) -> float:
        """NaN where the year decides. A ledger often keeps the Is from before the retrofit."""
        law = config("archetypes")["law"]
        if self.is_strengthened and not self.is_index >= law["adequate_is"]:
            return float(law["retrofit_is"])
        return self.is_index
