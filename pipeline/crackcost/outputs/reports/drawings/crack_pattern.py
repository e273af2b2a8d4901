"""Where a member's cracks and spalling are drawn.

The results give how much crack there is of each width, but not where. A pattern is laid out at the member's spacing
until that much is used up, with the widest cracks where the demand is largest. The other sense of loading mirrors it.
"""

import math
from collections.abc import Iterator, Sequence
from typing import NamedTuple

import numpy as np
from numpy.random import Generator

from crackcost.models.arrays import Floats
from crackcost.outputs.reports.drawings.face import Face

_MOST_CRACKS = 70  # of one mode and sense: more would merge in print
_MEAN_LENGTH_SHARE = 0.75  # of the longest crack, where there is room for the cracks to shorten away from the widest
_STEPS = 7
_SHORTEST_SHARE = 0.02


class Amount(NamedTuple):
    cracks: float  # in lengths of the pattern's longest crack
    width_mm: float
    method: str


class Crack(NamedTuple):
    points: Floats
    method: str


def flexural_cracks(
    face: Face, amounts: Sequence[Amount], spacing_mm: float, reach_mm: float, far_share: float, random: Generator
) -> list[Crack]:
    """From both edges near each end. The far end has `far_share` of the near end's cracks: none in a wall."""
    total = sum(amount.cracks for amount in amounts)
    if not total > 0:
        return []
    spacing_mm = _usable(spacing_mm, face)
    slots = min(max(int(face.length_mm / spacing_mm), math.ceil(total)), _MOST_CRACKS)
    count = min(math.ceil(total / _MEAN_LENGTH_SHARE), slots)
    step_mm = min(spacing_mm, face.length_mm / count)
    ends = [(0, 1.0), (1, far_share)] if far_share > 0 else [(0, 1.0)]
    places = sorted(((rank + 0.5) / share, end, rank) for end, share in ends for rank in range(count))[:count]
    shares = _tapered(total, count)
    cracks = []
    for (_, end, rank), share, parts in zip(places, shares, _shared_out(shares, amounts), strict=True):
        from_end_mm = (rank + 0.35 + random.uniform(-0.2, 0.2)) * step_mm
        depth_mm = face.end_depth_mm if from_end_mm < max(face.end_length_mm, step_mm) else face.depth_mm
        # Cracks from the two edges meet in the middle. Away from the end they lean towards it, as shear turns them.
        deep_mm = min(share * reach_mm, depth_mm / 2)
        lean_mm = min(0.3 * from_end_mm, 0.35 * deep_mm, 0.8 * step_mm)
        for edge_mm, inward in ((0, 1), (depth_mm, -1)):
            start = np.array([from_end_mm + random.uniform(-0.15, 0.15) * step_mm, edge_mm])
            points = _jagged(start, np.array([from_end_mm - lean_mm, edge_mm + inward * deep_mm]), step_mm, random)
            points[:, 0] = face.length_mm - points[:, 0] if end else points[:, 0]
            cracks += _coloured(_inside(points, face), parts)
    return cracks


def shear_cracks(
    face: Face, amounts: Sequence[Amount], spacing_mm: float, angle_deg: float, at_ends: bool, random: Generator
) -> list[Crack]:
    """At an angle to the axis: from the ends inwards in a member that yields in flexure, or else from the middle."""
    total = sum(amount.cracks for amount in amounts)
    if not total > 0:
        return []
    chords, shares = _diagonals(face, total, _usable(spacing_mm, face), math.radians(angle_deg), at_ends)
    cracks = []
    for (start, stop), share, parts in zip(
        chords, shares, _shared_out(shares * _lengths(chords), amounts), strict=True
    ):
        for is_mirrored in (False, True):
            middle = start + (stop - start) * (0.5 + (1 - share) * random.uniform(-0.35, 0.35))
            # A shear crack is widest in its middle, so each half runs outwards from there.
            for tip in (middle - (stop - start) * share / 2, middle + (stop - start) * share / 2):
                points = _jagged(middle, tip, _usable(spacing_mm, face), random, _STEPS - 2)
                points[:, 1] = face.depth_mm - points[:, 1] if is_mirrored else points[:, 1]
                cracks += _coloured(_inside(points, face), parts)
    return cracks


def spalling(face: Face, share: float, at_ends: bool, far_share: float, random: Generator) -> list[Floats]:
    """Patches that cover `share` of the face: at the corners of its hinges, or else over the web."""
    area_mm2 = min(share, 0.9) * face.length_mm * face.depth_mm
    if not area_mm2 > 0:
        return []
    if not at_ends:
        across_mm = min(math.sqrt(area_mm2 * face.depth_mm / min(face.length_mm, 2 * face.depth_mm)), face.depth_mm)
        radii_mm = np.array([area_mm2 / across_mm, across_mm]) / math.sqrt(math.pi)
        # An opening takes the middle, so the piers beside it spall.
        pier_mm = (face.depth_mm - face.opening_mm[1]) / 4
        centres_mm = [pier_mm, face.depth_mm - pier_mm] if min(face.opening_mm) > 0 else [face.depth_mm / 2]
        return [
            _inside(_patch(radii_mm / [1, len(centres_mm)], 2 * math.pi, random) + centre_mm, face)
            for centre_mm in np.array([(face.length_mm / 2, at_mm) for at_mm in centres_mm])
        ]
    patches = []
    for end_mm, inward, weight in ((0, 1, 1.0), (face.length_mm, -1, far_share)):
        corner_mm2 = area_mm2 * weight / (1 + far_share) / 2
        across_mm = min(math.sqrt(corner_mm2), face.end_depth_mm / 2)
        for edge_mm, up in ((0, 1), (face.end_depth_mm, -1)) if weight > 0 else ():
            arc = _patch(np.array([4 / math.pi * corner_mm2 / across_mm, across_mm]), math.pi / 2, random)
            patches.append(_inside(np.vstack([[0, 0], arc]) * [inward, up] + [end_mm, edge_mm], face))
    return patches


def _usable(spacing_mm: float, face: Face) -> float:
    return spacing_mm if 0 < spacing_mm < face.length_mm else face.length_mm / 2


def _tapered(total: float, count: int) -> Floats:
    """Shares of the longest crack that fall evenly and add up to `total`."""
    mean = min(total / count, 1)
    spread = min(1 - mean, mean / 2) * (count > 1)
    return mean + np.linspace(spread, -spread, count)


def _diagonals(face: Face, total: float, spacing_mm: float, angle: float, at_ends: bool) -> tuple[Floats, Floats]:
    """[crack, start or stop, point], most loaded first; and the share of each that has cracked."""
    along, normal = np.array([math.cos(angle), math.sin(angle)]), np.array([math.sin(angle), -math.cos(angle)])
    size_mm = np.array([face.length_mm, face.depth_mm])
    extent_mm = float(size_mm @ np.abs(normal))
    longest_mm = float(min(size_mm / np.maximum(along, 1e-9)))
    # Closer than the spacing only where that much crack would not fit otherwise.
    step_mm = max(min(spacing_mm, size_mm.prod() / (total * longest_mm)), extent_mm / _MOST_CRACKS)
    offsets_mm = np.arange(-(extent_mm / 2 // step_mm), extent_mm / 2 // step_mm + 1) * step_mm
    hinge_mm = max(extent_mm / 2 - face.depth_mm * math.cos(angle), 0) * at_ends
    offsets_mm = offsets_mm[np.argsort(np.abs(np.abs(offsets_mm) - hinge_mm).round(3), kind="stable")]
    through = size_mm / 2 + offsets_mm[:, None] * normal
    first, last = (-through / along).max(axis=1), ((size_mm - through) / along).min(axis=1)
    chords = np.stack([through + first[:, None] * along, through + last[:, None] * along], axis=1)
    chords = chords[last - first > _SHORTEST_SHARE * longest_mm]
    room = np.cumsum(_lengths(chords)) / longest_mm
    count = min(int(np.searchsorted(room, total / _MEAN_LENGTH_SHARE)) + 1, len(chords))
    shares = _tapered(total / room[count - 1] * count, count)
    shares *= total * longest_mm / (shares @ _lengths(chords[:count]))
    return chords[:count], shares.clip(max=1)


def _lengths(chords: Floats) -> Floats:
    return np.asarray(np.linalg.norm(chords[:, 1] - chords[:, 0], axis=1))


def _shared_out(lengths: Floats, amounts: Sequence[Amount]) -> Iterator[list[tuple[float, float, str]]]:
    """For each crack in turn, the parts of it (from, to, method) that the classes take, the widest first."""
    by_method: dict[str, float] = {}
    for amount in sorted(amounts, key=lambda amount: -amount.width_mm):
        by_method[amount.method] = by_method.get(amount.method, 0) + amount.cracks
    limits = np.cumsum([0, *by_method.values()]) / sum(by_method.values()) * lengths.sum()
    for start, length in zip(np.cumsum(lengths) - lengths, lengths, strict=True):
        cuts = ((limits - start) / length).clip(0, 1).tolist()
        yield [part for part in zip(cuts, cuts[1:], by_method, strict=False) if part[1] - part[0] > _SHORTEST_SHARE]


def _jagged(start: Floats, stop: Floats, spacing_mm: float, random: Generator, steps: int = _STEPS) -> Floats:
    span = stop - start
    length_mm = max(float(np.hypot(*span)), 1e-9)
    sway_mm = random.uniform(-1, 1, steps + 1) * min(0.045 * length_mm, 0.16 * spacing_mm)
    sway_mm[[0, -1]] = 0
    sideways = np.array([-span[1], span[0]]) / length_mm
    return np.asarray(start + np.linspace(0, 1, steps + 1)[:, None] * span + sway_mm[:, None] * sideways)


def _coloured(points: Floats, parts: list[tuple[float, float, str]]) -> list[Crack]:
    at = np.linspace(0, 1, len(points))
    cracks = []
    for first, last, method in parts:
        stations = np.concatenate([[first], at[(at > first) & (at < last)], [last]])
        cracks.append(Crack(np.column_stack([np.interp(stations, at, axis) for axis in points.T]), method))
    return cracks


def _patch(radii_mm: Floats, sweep: float, random: Generator) -> Floats:
    angles = np.linspace(0, sweep, 7 + int(3 * sweep))
    return np.column_stack([np.cos(angles), np.sin(angles)]) * radii_mm * random.uniform(0.8, 1.2, (len(angles), 1))


def _inside(points: Floats, face: Face) -> Floats:
    return points.clip(0, [face.length_mm, face.depth_mm])
