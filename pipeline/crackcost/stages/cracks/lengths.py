"""Cracks by width class, and the metres that are really repaired, by price band."""

from dataclasses import dataclass
from typing import NamedTuple

import numpy as np

from crackcost.models import takahashi_nakano
from crackcost.models.arrays import Flags, Floats, Ints
from crackcost.stages.crack_model import CrackModel
from crackcost.stages.cracks.widths import Pattern, Widths
from crackcost.stages.structure.surface import Surface


@dataclass(frozen=True)
class Lengths:
    """One mode's cracks. The first axis is the class, or for `band_m` the price band."""

    cracks: Floats
    length_m: Floats
    band_m: Floats
    classes: Ints | None  # how many of the classes each state has; None with bands
    band: Ints | None  # the price band of each class


def lengths_of(
    widths: Widths, surface: Surface, limits_mm: Floats, at_unloading: bool, model: CrackModel
) -> tuple[Lengths, Lengths]:
    """Flexure and shear."""
    ratios = model.largest_over_mean
    flexure = _split(widths.flexure, ratios[0], surface.flexural_m_per_crack, limits_mm, at_unloading, model)
    shear = _split(widths.shear, ratios[1], surface.shear_m_per_crack, limits_mm, at_unloading, model)
    return _counted_once(flexure, surface.twin_step), shear


def _split(
    pattern: Pattern,
    ratio: float,
    m_per_crack: Floats,
    limits_mm: Floats,
    at_unloading: bool,
    model: CrackModel,
) -> Lengths:
    mean_mm = (pattern.largest_mm if at_unloading else pattern.standing_mm) * (1 / ratio)
    if model.settings.classes == "bands":
        cracks = takahashi_nakano.cracks_by_band(
            pattern.cracks, pattern.largest_mm, mean_mm, limits_mm, model.widest_crack_taper
        )
        length_m = cracks * m_per_crack
        return Lengths(cracks, length_m, length_m, None, None)
    classes = takahashi_nakano.class_count(pattern.cracks, 1 / ratio)
    cracks = takahashi_nakano.cracks_by_class(pattern.cracks, pattern.largest_mm, mean_mm, classes)
    band = np.searchsorted(limits_mm, class_widths_mm(pattern.largest_mm, classes), side="right")
    length_m = cracks * m_per_crack
    band_m = np.zeros((len(limits_mm) + 1, *classes.shape), length_m.dtype)
    for each_band, each_m in zip(band, length_m, strict=True):
        for at, total in enumerate(band_m):
            total += each_m * (each_band == at)
    return Lengths(cracks, length_m, band_m, classes, band)


def class_widths_mm(largest_mm: Floats, classes: Ints) -> Floats:
    """(2i − 1) / (2n − 1) w_max; the top class is w_max exactly, so that it falls in w_max's price band."""
    index = np.arange(1, classes.max(initial=1) + 1).reshape(-1, *[1] * classes.ndim)
    return np.minimum((2 * index - 1) / (2 * classes - 1), 1) * largest_mm


def _counted_once(flexure: Lengths, twin_step: Ints) -> Lengths:
    """A column's flexural cracks from x and y are the same rings, each as wide as the wider makes it."""
    along_x = np.flatnonzero(twin_step == 1)
    if not len(along_x):
        return flexure
    x_m, y_m = flexure.band_m[..., along_x], flexure.band_m[..., along_x + 1]
    kept = np.ones_like(flexure.band_m)
    wider_x = wider_y = wider = np.zeros_like(x_m[0])
    for band in reversed(range(len(x_m))):
        wider_x, wider_y = wider_x + x_m[band], wider_y + y_m[band]
        merged = np.maximum(wider_x, wider_y)
        share = (merged - wider) / np.maximum(x_m[band] + y_m[band], 1e-30)
        kept[band][..., along_x] = kept[band][..., along_x + 1] = np.minimum(share, 1)
        wider = merged
    band_m = flexure.band_m * kept
    length_m = band_m if flexure.band is None else flexure.length_m * np.take_along_axis(kept, flexure.band, axis=0)
    return Lengths(flexure.cracks, length_m, band_m, flexure.classes, flexure.band)


class ClassGeometry(NamedTuple):
    """[class, state], or [class, 1] where all states are alike."""

    exists: Flags
    width_mm: Floats
    from_mm: Floats
    to_mm: Floats
    band: Ints


def class_geometry(largest_mm: Floats, lengths: Lengths, limits_mm: Floats) -> ClassGeometry:
    index = np.arange(len(lengths.cracks))[:, None]
    if lengths.classes is not None and lengths.band is not None:
        edges = takahashi_nakano.class_edges_mm(largest_mm, lengths.classes)
        widths = class_widths_mm(largest_mm, lengths.classes)
        return ClassGeometry(index < lengths.classes, widths, edges[:-1], edges[1:], lengths.band)
    from_mm, to_mm = np.append(0, limits_mm)[:, None], np.append(limits_mm, np.inf)[:, None]
    reached_mm = np.clip(largest_mm, from_mm, to_mm)
    to_mm = np.where(np.isinf(to_mm), reached_mm, to_mm)
    return ClassGeometry(np.ones(reached_mm.shape, bool), (from_mm + reached_mm) / 2, from_mm, to_mm, index)
