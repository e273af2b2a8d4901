"""Cracks by width class, and the metres that are really repaired, by band."""

from dataclasses import dataclass
from typing import NamedTuple

import numpy as np

from crackcost.case.columns import divide
from crackcost.models import takahashi_nakano
from crackcost.models.arrays import Flags, Floats, Ints
from crackcost.stages.crack_model import CrackModel
from crackcost.stages.cracks.bands import Bands
from crackcost.stages.cracks.observed import Observed
from crackcost.stages.cracks.widths import Pattern, Widths
from crackcost.stages.structure.surface import Surface

BY_BAND = 0


@dataclass(frozen=True)
class Lengths:
    """One mode's cracks. The first axis is the class, or for `band_m` the band."""

    cracks: Floats
    length_m: Floats
    band_m: Floats
    classes: Ints | None  # how many of the classes each state has, or BY_BAND; None if all are by band
    band: Ints | None  # the price band of each class


def lengths_of(
    widths: Widths, surface: Surface, observed: Observed | None, bands: Bands, at_unloading: bool, model: CrackModel
) -> tuple[Lengths, Lengths]:
    """Flexure and shear."""
    ratios, limits_mm = model.largest_over_mean, bands.limits_mm
    flexure = _split(widths.flexure, ratios[0], surface.flexural_m_per_crack, limits_mm, at_unloading, model)
    shear = _split(widths.shear, ratios[1], surface.shear_m_per_crack, limits_mm, at_unloading, model)
    flexure = _counted_once(flexure, surface.twin_step)
    if observed is None:
        return flexure, shear
    is_measured, band_m = _measured_m(np.array([flexure.band_m, shear.band_m]), observed, bands)
    return (
        _as_measured(flexure, band_m[0], is_measured, surface.flexural_m_per_crack),
        _as_measured(shear, band_m[1], is_measured, surface.shear_m_per_crack),
    )


def _measured_m(computed_m: Floats, observed: Observed, bands: Bands) -> tuple[Flags, Floats]:
    """[mode, band, ..., state]. A log gives every crack; a length alone is shared as the findable cracks are."""
    found = bands.is_found.reshape(-1, *[1] * (computed_m.ndim - 2))
    shares = computed_m * found
    total_m = shares.sum(axis=(0, 1))
    shares = divide(shares, total_m)
    shares[0, np.argmax(bands.is_found)] += total_m == 0
    band_m = np.where(found, shares * observed.length_m, computed_m)
    is_measured = ~np.isnan(observed.length_m)
    if observed.logged_m.size:
        is_logged = ~np.isnan(observed.logged_m[:, 0, 0])
        logged_m = np.expand_dims(np.moveaxis(observed.logged_m, 0, -1), tuple(range(2, computed_m.ndim - 1)))
        band_m, is_measured = np.where(is_logged, logged_m, band_m), is_measured | is_logged
    # After a stronger event, no fewer metres are as wide as any width than were measured.
    wider_m = np.fmax(*(np.cumsum(each[:, ::-1], axis=1) for each in (band_m, computed_m)))
    return is_measured, np.where(observed.is_floor, np.diff(wider_m, axis=1, prepend=0)[:, ::-1], band_m)


def _as_measured(computed: Lengths, band_m: Floats, is_measured: Flags, m_per_crack: Floats) -> Lengths:
    """A measured member's classes are the bands, whatever the others' are."""
    if not is_measured.any():
        return computed
    rows = max(len(computed.cracks), len(band_m))

    def merged(measured: Floats, otherwise: Floats) -> Floats:
        padded = (np.pad(each, [(0, rows - len(each))] + [(0, 0)] * (each.ndim - 1)) for each in (measured, otherwise))
        return np.where(is_measured, *padded)

    index = np.broadcast_to(np.arange(len(band_m)).reshape(-1, *[1] * (band_m.ndim - 1)), band_m.shape)
    return Lengths(
        merged(band_m / m_per_crack, computed.cracks),
        merged(band_m, computed.length_m),
        np.where(is_measured, band_m, computed.band_m),
        None if computed.classes is None else np.where(is_measured, BY_BAND, computed.classes),
        None if computed.band is None else merged(index, computed.band),
    )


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
    band = np.minimum(index, len(limits_mm))
    from_mm, to_mm = np.append(0, limits_mm)[band], np.append(limits_mm, np.inf)[band]
    reached_mm = np.clip(largest_mm, from_mm, to_mm)
    exists, to_mm = np.broadcast_to(index == band, reached_mm.shape), np.where(np.isinf(to_mm), reached_mm, to_mm)
    of_bands = ClassGeometry(exists, (from_mm + reached_mm) / 2, from_mm, to_mm, band)
    if lengths.classes is None or lengths.band is None:
        return of_bands
    classes = np.maximum(lengths.classes, 1)
    edges, widths = takahashi_nakano.class_edges_mm(largest_mm, classes), class_widths_mm(largest_mm, classes)
    last = np.minimum(index[:, 0], len(widths) - 1)
    of_paper = ClassGeometry(index < classes, widths[last], edges[last], edges[last + 1], lengths.band)
    return ClassGeometry(
        *(np.where(lengths.classes == BY_BAND, *pair) for pair in zip(of_bands, of_paper, strict=True))
    )
