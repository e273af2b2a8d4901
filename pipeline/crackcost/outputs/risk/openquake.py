"""The loss curves as OpenQuake's vulnerability functions (NRML 0.5)."""

import hashlib
import re
from xml.etree.ElementTree import Element, SubElement, indent, tostring

import numpy as np
import pandas as pd

from crackcost.models.arrays import Floats
from crackcost.models.hazard import between_levels
from crackcost.outputs.csv_text import csv_bytes
from crackcost.outputs.risk.totals import with_parts
from crackcost.resources import config
from crackcost.results import Results

FOLDER = "openquake"
_NAMESPACE = "http://openquake.org/xmlns/nrml/0.5"


def taxonomy_of(building: str) -> str:
    """OpenQuake takes only short ASCII names."""
    is_plain = re.fullmatch(r"[A-Za-z0-9_-]{1,50}", building)
    return building if is_plain else f"building-{hashlib.sha256(building.encode()).hexdigest()[:12]}"


def openquake_files(results: Results) -> dict[str, bytes]:
    """A building whose replacement cost is unknown has no loss ratio, and so no function."""
    buildings = results.risk.dropna(subset="replacement_cost")[["building", "name", "replacement_cost"]]
    if buildings.empty:
        return {}
    buildings = buildings.assign(taxonomy=buildings["building"].map(taxonomy_of))
    curves = results.loss_curves.merge(buildings)
    # As fine as our own integral: OpenQuake's sum comes out 4 to 12 % too high on the curves' own levels.
    steps = config("risk")["steps_per_level"]
    levels_cms = between_levels(curves["pgv_cms"].unique(), steps)

    def model(name: str, description: str, losses: pd.Series) -> bytes:
        ratios = (losses / curves["replacement_cost"]).to_numpy().reshape(len(buildings), -1)
        return _model(name, description, list(buildings["taxonomy"]), levels_cms, between_levels(ratios, steps))

    return {
        f"{FOLDER}/vulnerability.xml": model(
            "whole", "the structure, and non-structural parts by Hazus", with_parts(curves, "total_cost", "_mean")
        ),
        f"{FOLDER}/vulnerability-structure.xml": model("structure", "the structure alone", curves["total_cost_mean"]),
        f"{FOLDER}/taxonomies.csv": csv_bytes(buildings),
    }


def _model(name: str, description: str, taxonomies: list[str], levels_cms: Floats, ratios: Floats) -> bytes:
    root = Element("nrml", xmlns=_NAMESPACE)
    model = SubElement(
        root, "vulnerabilityModel", id=f"crackcost-{name}", assetCategory="buildings", lossCategory="structural"
    )
    SubElement(model, "description").text = f"Mean loss of {description}, by PGV at the surface in cm/s. No scatter."
    levels, zeros = _numbers(levels_cms), _numbers(np.zeros(len(levels_cms)))
    for taxonomy, own in zip(taxonomies, ratios.clip(max=1), strict=True):
        function = SubElement(model, "vulnerabilityFunction", id=taxonomy, dist="LN")
        SubElement(function, "imls", imt="PGV").text = levels
        SubElement(function, "meanLRs").text = _numbers(own)
        SubElement(function, "covLRs").text = zeros
    indent(root)
    return bytes(tostring(root, encoding="utf-8", xml_declaration=True)) + b"\n"


def _numbers(values: Floats) -> str:
    return " ".join(f"{value:.6g}" for value in values.tolist())
