"""A study's settings, over the defaults of config/settings.toml. An unknown key is an error."""

import re
import unicodedata
from collections.abc import Mapping
from dataclasses import replace
from difflib import get_close_matches
from typing import Annotated, Any, Literal, Self, get_args

from pydantic import BaseModel, BeforeValidator, ConfigDict, Field, ValidationError, model_validator

from crackcost.errors import NO_PROBLEM, Fault, InputError
from crackcost.messages import Message, catalogue, cause_of
from crackcost.models.jma import Relation
from crackcost.resources import config


def _number(value: Any) -> Any:
    """Let a ratio be written as drifts are in tables, and keep `true` from passing as 1."""
    if isinstance(value, bool):
        raise ValueError(Message("give_a_number"))
    if isinstance(value, str) and value.endswith("%"):
        return float(value[:-1]) / 100
    if isinstance(value, str) and (parts := re.fullmatch(r"(\d+)/(.+)", value)) and float(parts[2]):
        return float(parts[1]) / float(parts[2])
    return value


def _relation(value: Any) -> int:
    """A year may come as text, or from a spreadsheet with a decimal."""
    for year in get_args(Relation):
        if re.fullmatch(rf"{year}(\.0*|\s*年)?", unicodedata.normalize("NFKC", str(value)).strip()):
            return int(year)
    raise ValueError(Message("not_a_relation"))


Number = Annotated[float, BeforeValidator(_number)]
Share = Annotated[Number, Field(ge=0, le=1)]
Rate = Annotated[Number, Field(ge=0, lt=1)]
Drift = Annotated[Number, Field(gt=0, le=0.3)]
Word = BeforeValidator(lambda value: value.strip().lower() if isinstance(value, str) else value)
Text = Annotated[str, BeforeValidator(lambda value: str(value).strip()), Field(max_length=200)]
_DEFAULTS = config("settings")
_VERDICT = _DEFAULTS["verdict"]


class _Section(BaseModel):
    model_config = ConfigDict(extra="forbid", frozen=True, allow_inf_nan=False)


class CrackSettings(_Section):
    model: Annotated[Literal["published", "calibrated"], Word]
    classes: Annotated[Literal["paper", "bands"], Word]
    basis: Annotated[Literal["residual", "unloading"], Word]
    flexural_spacing: Annotated[Literal["zhao", "jsce", "aci", "ceb", "aij", "kakuta"], Word]
    shear_width: Annotated[Literal["geometric", "regression"], Word]
    n_f: Number = Field(ge=1, le=20)
    n_s: Number = Field(ge=1, le=20)
    kappa_w: Number = Field(ge=0.8, le=1.2)
    beta1_deformed: Share
    beta1_plain: Share
    beta2: Share
    shrinkage_strain: Number = Field(ge=0, le=0.002)
    residual_share: Share
    repair_from_mm: Number = Field(default=0, ge=0, le=2)

    @model_validator(mode="before")
    @classmethod
    def _defaults_follow_the_model(cls, values: dict[str, Any]) -> dict[str, Any]:
        published = str(values["model"]).strip().lower() == "published"
        if values.get("repair_from_mm") is None:
            values = values | {"repair_from_mm": 0 if published else config("damage")["narrowest_found_mm"]}
        return values if values["classes"] else values | {"classes": "paper" if published else "bands"}

    @property
    def calibrated(self) -> bool:
        return self.model == "calibrated"


class AnalysisSettings(_Section):
    damping_ratio: Number = Field(ge=0, le=0.3)
    p_delta: bool | None  # None: wherever members lose strength
    base_hinges: bool
    post_yield_ratio: Number = Field(ge=0, le=0.1)
    collapse_drift: Drift
    keep_histories: bool | None
    frame_model: Annotated[Literal["fishbone", "shear"], Word] = "fishbone"
    strength_loss: bool = True
    repaired_stiffness: Number = Field(default=_DEFAULTS["analysis"]["repaired_stiffness"], ge=0.2, le=1)

    @model_validator(mode="before")
    @classmethod
    def _defaults_follow_the_frame(cls, values: dict[str, Any]) -> dict[str, Any]:
        is_fishbone = str(values.get("frame_model")).strip().lower() != "shear"
        return values | {key: is_fishbone for key in ("strength_loss", "base_hinges") if values.get(key) is None}

    @model_validator(mode="after")
    def _only_the_fishbone_loses_strength(self) -> Self:
        if self.strength_loss and self.frame_model == "shear":
            raise ValueError(Message("strength_loss_needs_fishbone"))
        return self


class CostSettings(_Section):
    currency: Annotated[str, Field(min_length=1, max_length=12)] | None
    exchange_rate: Annotated[Number, Field(gt=0, le=1e6)] | None
    price_index: Number = Field(gt=0, le=20)
    overheads: Annotated[Literal["mlit", "flat"], Word] | None
    temporary_works_rate: Rate
    site_management_rate: Rate
    general_overhead_rate: Rate
    tax_rate: Rate
    duration_months: Annotated[Number, Field(gt=0, le=120)] | None
    crew_size: Annotated[Number, Field(ge=1)] | None
    setup_months: Number = Field(gt=0, le=24)
    working_days_per_month: Number = Field(ge=1, le=31)
    least_direct_cost: Annotated[Number, Field(ge=0, le=1e9)] | None = None
    cut_and_seal_from_mm: Annotated[Number, Field(ge=0.05, le=100)] | None = None


class VerdictSettings(_Section):
    replace_cost_ratio: Number = Field(gt=0, le=10)
    replace_residual_drift: Drift
    replace_crushed_share: Number = Field(default=_VERDICT["replace_crushed_share"], gt=0, le=1)
    replace_capacity_share: Rate = _VERDICT["replace_capacity_share"]
    near_limit_share: Number = Field(default=_VERDICT["near_limit_share"], gt=0, le=1)
    engineer_capacity_share: Share = _VERDICT["engineer_capacity_share"]


class ScatterSettings(_Section):
    drift: Share
    spacing: Share | None
    crack_counts: Share
    prices: Share
    model: Number = Field(ge=0, le=3)
    portfolio_share: Share
    building_share: Share
    shaking: Share = _DEFAULTS["scatter"]["shaking"]
    strength: Share = _DEFAULTS["scatter"]["strength"]
    inventory: Share = _DEFAULTS["scatter"]["inventory"]

    @model_validator(mode="after")
    def _shares_fit(self) -> Self:
        if self.portfolio_share + self.building_share > 1:
            raise ValueError(Message("shares_above_1"))
        return self


class ShakingSettings(_Section):
    least_runs: int = Field(default=_DEFAULTS["shaking"]["least_runs"], ge=1, le=1000)
    farthest_station_km: Number = Field(default=_DEFAULTS["shaking"]["farthest_station_km"], gt=0, le=1000)
    intensity_relation: Annotated[Relation, BeforeValidator(_relation)] = _DEFAULTS["shaking"]["intensity_relation"]


class DocumentSettings(_Section):
    title: Text | None = None
    department: Text | None = None
    author: Text | None = None
    file_names: Annotated[Literal["id", "name"], Word] | None = None


class ClaimSettings(_Section):
    overhead_rate: Annotated[Number, Field(ge=0, le=1)] | None = None
    subsidy_rate: Share | None = None
    administration_rate: Rate | None = None
    least_amount: Annotated[Number, Field(ge=0)] | None = None


class RiskSettings(_Section):
    discount_rate: Rate = _DEFAULTS["risk"]["discount_rate"]
    repair_from: Annotated[Literal["slight", "light", "moderate", "heavy"], Word] = _DEFAULTS["risk"]["repair_from"]


NOT_OF_THE_ESTIMATE = ("documents", "claim", "risk")  # the sections that change none of its figures


class Settings(_Section):
    cracks: CrackSettings
    analysis: AnalysisSettings
    costs: CostSettings
    verdict: VerdictSettings
    scatter: ScatterSettings
    shaking: ShakingSettings = ShakingSettings()
    documents: DocumentSettings = DocumentSettings()
    claim: ClaimSettings = ClaimSettings()
    risk: RiskSettings = RiskSettings()


def make_settings(
    given: Mapping[str, Any], file: str = "settings", places: Mapping[str, Fault] | None = None
) -> Settings:
    """The defaults, overridden by `given`, which is laid out as settings.toml is.

    `places` has the cell of each `section.key` that was given on a sheet.
    """
    defaults = config("settings")
    known = [f"{section}.{key}" for section, keys in defaults.items() for key in keys]
    merged = {section: dict(keys) for section, keys in defaults.items()}
    faults = []
    for section, keys in given.items():
        entries = keys.items() if isinstance(keys, Mapping) else [(None, keys)]
        for key, value in entries:
            name = f"{section}.{key}" if key else str(section)
            if name in known:
                merged[section][key] = value
            else:
                faults.append(
                    Fault(file, Message("no_such_setting", name=name, advice=_suggest(str(key or section), known)))
                )
    try:
        settings = Settings.model_validate(merged)
    except ValidationError as error:
        for found in error.errors():
            name = ".".join(map(str, found["loc"][:2]))
            is_rate = min(found.get("ctx", {}).get(bound, 2) for bound in ("lt", "le")) <= 1
            hint = Message("rate_is_a_fraction") if is_rate else ""
            problem = Message("invalid_setting", name=name, problem=_what_is_wrong(found, name), hint=hint)
            place = Fault(file, NO_PROBLEM, value=str(found["input"]) if found["loc"][1:] else None)
            # A fault of a whole section names the keys that are at odds.
            at_odds = [key for key in places or () if key.startswith(f"{name}.") and key.split(".")[1] in problem]
            faults.append(replace((places or {}).get(next(iter(at_odds), name), place), problem=problem))
    if faults:
        raise InputError(faults)
    return settings


def _what_is_wrong(found: Any, name: str) -> Message:
    """One of pydantic's errors, whose English stands. Its type is such as `less_than` or `float_parsing`."""
    values, english = dict(found.get("ctx", {})), found["msg"].removeprefix("Value error, ")
    if "error" in values:
        own = cause_of(values["error"])
        return Message("setting_float", english=english) if own.code == "as_is" else own
    if found["type"] == "literal_error":
        values["choices"] = choices_of(*name.split("."))
    for code in (f"setting_{found['type']}", f"setting_{found['type'].partition('_')[0]}"):
        if code in catalogue("en", "messages"):
            return Message(code, english=english, **values)
    return Message("as_is", text=english)


def choices_of(section: str, key: str) -> list[str]:
    """The words or years that a setting takes; none for another number or free text."""

    def words(kind: Any) -> list[str]:
        if kind is bool:
            return ["true", "false"]
        if isinstance(kind, str | int):
            return [str(kind)]
        return [word for inner in get_args(kind) for word in words(inner)]

    model: Any = Settings.model_fields[section].annotation
    return words(model.model_fields[key].annotation)


def _suggest(key: str, known: list[str]) -> Message:
    sections = {name.split(".")[1]: name.split(".")[0] for name in reversed(known)}
    for match in get_close_matches(key.lower(), sections, n=1):
        return Message("setting_meant", name=match, section=sections[match])
    return Message("remove_the_setting")
