"""What adds up over a stock, and the sentences that every document of its risk must have."""

from dataclasses import dataclass
from functools import cached_property

import pandas as pd

from crackcost.outputs.left_out import LeftOut
from crackcost.outputs.plain_words import setting_value
from crackcost.outputs.wording import Wording, cautions, parts_that_add_up, some
from crackcost.resources import config
from crackcost.results import Results


def with_parts(table: pd.DataFrame, column: str, ending: str = "") -> pd.Series:
    """With the non-structural parts where their loss is known, and else of the structure alone."""
    return table[f"{column}_with_nonstructural{ending}"].fillna(table[f"{column}{ending}"])


@dataclass(frozen=True)
class Stock:
    results: Results

    @cached_property
    def buildings(self) -> pd.DataFrame:
        """The rows of `risk`, the greatest loss first."""
        table = self.results.risk.assign(whole_loss=with_parts(self.results.risk, "annual_loss"))
        table["hazus_share"] = 1 - table["annual_loss"] / table["annual_loss_with_nonstructural"]
        table["loss_ratio"] = table["whole_loss"] / table["replacement_cost"]
        return table.sort_values("whole_loss", ascending=False, kind="stable", ignore_index=True)

    @property
    def years(self) -> int:
        return int(self.results.run["years"])

    @property
    def annual_loss(self) -> float:
        return float(self.buildings["whole_loss"].sum())

    @property
    def structure_loss(self) -> float:
        return float(self.buildings["annual_loss"].sum())

    def life_cost(self, policy: str, column: str = "cost") -> float:
        lives = self.results.lives
        return float(with_parts(lives[lives["policy"] == policy], column, "_mean").sum())

    @property
    def funded(self) -> pd.DataFrame:
        return self.results.retrofits[self.results.retrofits["funded"]]

    def setting(self, key: str, say: Wording) -> str:
        return setting_value("risk", key, self.results.run["settings"]["risk"][key], say.lang)

    def policy_name(self, policy: str, say: Wording) -> str:
        return say(f"risk_{policy}", self.setting("repair_from", say))

    def whose_loss(self, say: Wording) -> str:
        """How much of the annual loss is our model's, and how much Hazus'."""
        parts = self.annual_loss - self.structure_loss
        if not parts > 0:
            return ""
        return say(
            "risk_whose",
            *map(say.about, parts_that_add_up(self.structure_loss, parts)),
            say.share(parts / self.annual_loss),
        )

    def about_pml(self, say: Wording) -> list[str]:
        rules = config("risk")["pml"]
        definition = say("risk_pml_is", rules["percentile"], rules["return_period"])
        return [definition, say("risk_no_stock_pml")] if len(self.buildings) > 1 else [definition]

    def best_set(self, say: Wording) -> list[str]:
        """Nothing where no sum was given."""
        limit, funded = self.results.run["limit"], self.funded
        if limit is None:
            return []
        if funded.empty:
            return [say("risk_none_funded", say.money(limit))]
        cost, avoided, benefit = (funded[name].sum() for name in ("cost", "annual_loss_avoided", "benefit"))
        lines = [say("risk_best_set", say.money(limit), say.money(cost), say.about(avoided))]
        if cost > 0:
            lines.append(say("risk_set_pays", self.years, say.about(benefit), say.number(benefit / cost, 2)))
        if gap := self.results.run["gap"]:
            lines.append(say("budget_gap", f"{100 * gap:.2g}"))
        return lines

    def about_hazard(self, say: Wording) -> str:
        """Where the curves came from, and whether soil raised them."""
        table, sentences = self.buildings, []
        for is_at_surface, own in table.groupby(table["soil_factor"].isna()):
            sources = some(list(own["hazard_source"].unique()))
            least, most = (say.number(own["soil_factor"].agg(end), 2) for end in ("min", "max"))
            factors = least if least == most else say("from_to_numbers", least, most)
            sentences.append(
                say("risk_at_surface", sources) if is_at_surface else say("risk_on_bedrock", sources, factors)
            )
        return say("sentence_gap").join(sentences)

    def alerts(self, say: Wording) -> list[str]:
        table, lines = self.buildings, LeftOut.of(self.results.run).sentences(say)
        for key, rows in (
            ("risk_no_replacement_cost", table["replacement_cost"].isna()),
            ("risk_no_parts", table["annual_loss_with_nonstructural"].isna() & table["replacement_cost"].notna()),
        ):
            if rows.any():
                lines.append(say(key, f"{rows.sum():,}"))
        return lines

    def cautions(self, say: Wording) -> list[str]:
        return [
            say("sentence_gap").join([self.about_hazard(say), say("risk_scope")]),
            *cautions(self.results.run, set(), say),
        ]
