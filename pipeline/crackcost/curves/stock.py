"""Samples of a stock's total. Neighbours are shaken alike, so their costs rise and fall together.

A sample's ground motion is a function of the place and the seed, and a building's own draws follow from its name. So
any part of a stock can be sampled by itself, and the parts added up.
"""

import hashlib
from functools import lru_cache

import numpy as np
from scipy.special import ndtr

from crackcost.case.tables import Buildings
from crackcost.curves.integrals import PricedRuns, weights_at_sites
from crackcost.curves.paths import weaker_from
from crackcost.models.arrays import Floats, Ints
from crackcost.resources import config

_EARTH_RADIUS_KM = 6371.0
_LADDERS_APART = 100.0  # more than any path is long


def sampled_runs(priced: PricedRuns, buildings: Buildings, common_share: float, seed: int) -> Ints:
    """[blend, sample]. `common_share` is that of the variance of strength which all buildings have in common."""
    samples, ladders = config("curves")["stock"]["samples"], priced.ladders
    own = buildings.take(np.array([blend.site.building for blend in priced.blends]))
    ground, kind_of_record = correlated_fields(own.latitude, own.longitude, seed)
    draws = [_generator(name, seed) for name in own.building]
    weakness = np.array([each.standard_normal(samples) for each in draws]) * (1 - common_share) ** 0.5
    weakness += np.random.default_rng([seed, 3]).standard_normal(samples) * common_share**0.5
    middle, of_shaking, of_strength = np.array([blend.spread[1:] for blend in priced.blends]).T[..., None]
    position = middle + of_shaking * ground + of_strength * weakness

    runs, record_share = np.empty(position.shape, int), ndtr(kind_of_record)
    first_ladders = np.searchsorted(ladders.blend, np.arange(len(draws)))
    run_bounds = np.append(ladders.start[first_ladders], len(ladders.ladder)).tolist()
    reach = _LADDERS_APART * (ladders.ladder - first_ladders[priced.blend]) + ladders.reach.clip(max=_LADDERS_APART / 2)
    for at, (blend, random) in enumerate(zip(priced.blends, draws, strict=True)):
        trials, weaker = blend.spread.path.trials, sum(each.log_strength < 0 for each in blend.ingredients)
        shares = [each.share for each in blend.ingredients[weaker:]]
        ingredient = (random.random(samples) > np.cumsum(shares[:-1])[:, None]).sum(axis=0)
        ingredient += weaker * (weakness[at] > weaker_from())
        ladder = trials * ingredient + np.minimum(trials * record_share[at], trials - 1).astype(int)
        start, stop = run_bounds[at : at + 2]
        runs[at] = start + np.searchsorted(reach[start:stop], _LADDERS_APART * ladder + position[at])
    if ladders.is_inspected.any():
        weights = weights_at_sites(priced.blends, ladders)
        for at in np.flatnonzero(ladders.is_inspected).tolist():
            # What was seen has moved the weights, so a sample keeps only its rank.
            own_runs = np.arange(*run_bounds[at : at + 2])
            own_runs = own_runs[np.argsort(ladders.position[own_runs], kind="stable")]
            rank = ndtr((position[at] - middle[at]) / priced.blends[at].spread.log_std)
            runs[at] = own_runs[np.searchsorted(np.cumsum(weights[own_runs])[:-1], rank)]
    return runs


def _generator(name: str, seed: int) -> np.random.Generator:
    return np.random.default_rng([seed, 4, int.from_bytes(hashlib.sha256(name.encode()).digest()[:16], "big")])


def correlated_fields(latitude: Floats, longitude: Floats, seed: int) -> Floats:
    """[2, site, sample]: two standard normal fields, each correlated by exp(−3 h / range).

    Sites without coordinates count as one site, which errs towards a wide range.
    """
    north, east = np.radians(np.nan_to_num([latitude, longitude]))
    place_km = _EARTH_RADIUS_KM * np.column_stack(
        [np.cos(north) * np.cos(east), np.cos(north) * np.sin(east), np.sin(north)]
    )
    wave_numbers, amplitudes = _plane_waves(seed)
    phase = place_km @ wave_numbers
    return np.hstack([np.cos(phase), np.sin(phase)]) @ amplitudes


@lru_cache(1)
def _plane_waves(seed: int) -> tuple[Floats, Floats]:
    """The spectrum of an exponential correlation is a Cauchy distribution of wave numbers."""
    stock, random = config("curves")["stock"], np.random.default_rng([seed, 2])
    waves = stock["waves"]
    wave_numbers = (
        3 / stock["correlation_km"] * random.standard_normal((3, waves)) / np.abs(random.standard_normal(waves))
    )
    return wave_numbers, random.standard_normal((2, 2 * waves, stock["samples"])) / np.sqrt(waves)
