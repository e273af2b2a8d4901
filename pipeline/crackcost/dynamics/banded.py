"""A symmetric banded matrix, which may have a full border of two more unknowns, solved by L D Lᵀ.

A vector holds the band's unknowns, then the border's, and then spare places, so that no loop needs a bound of its own.
"""

from typing import NamedTuple

import numpy as np

from crackcost.dynamics.compiling import compiled, inlined
from crackcost.models.arrays import Floats

# Rows below the diagonal. It is the fishbone's, and is fixed so that the compiler can unroll the loops over it.
BANDWIDTH = 5
_ONE, _WIDTH = np.uint64(1), np.uint64(BANDWIDTH + 1)  # unsigned indices need no test for wrapping round


class Matrix(NamedTuple):
    size: int  # of the band
    is_bordered: bool
    band: Floats  # [column, rows below the diagonal]
    border: Floats  # [2, row]: the last two columns, whole
    factors: Floats  # of the band, with 1 / D on the diagonal
    reduced: Floats  # L⁻¹ times the border, ending in the inverse of the Schur complement


@compiled
def zeros(size: int, is_bordered: bool) -> Matrix:
    band, border = np.zeros((size + BANDWIDTH, BANDWIDTH + 1)), np.zeros((2, size + BANDWIDTH))
    return Matrix(size, is_bordered, band, border, band.copy(), border.copy())


@inlined
def factorise(matrix: Matrix) -> None:
    band, factors = matrix.band, matrix.factors
    for column in range(np.uint64(len(band))):
        for a in range(_WIDTH):
            factors[column, a] = band[column, a]
    for column in range(np.uint64(matrix.size)):
        inverse = 1 / factors[column, 0]
        factors[column, 0] = inverse
        for a in range(_ONE, _WIDTH):
            ratio = factors[column, a] * inverse
            if ratio != 0:
                for b in range(a, _WIDTH):
                    factors[column + a, b - a] -= ratio * factors[column, b]
                factors[column, a] = ratio
    if matrix.is_bordered:
        _reduce_border(matrix)


@inlined
def _reduce_border(matrix: Matrix) -> None:
    size, _, _, border, factors, reduced = matrix
    for row in range(np.uint64(size)):
        reduced[0, row], reduced[1, row] = border[0, row], border[1, row]
    first, mixed, second = border[0, size], border[1, size], border[1, size + 1]
    for row in range(np.uint64(size)):
        left, right, inverse = reduced[0, row], reduced[1, row], factors[row, 0]
        first -= left * left * inverse
        mixed -= left * right * inverse
        second -= right * right * inverse
        for a in range(_ONE, _WIDTH):
            reduced[0, row + a] -= factors[row, a] * left
            reduced[1, row + a] -= factors[row, a] * right
    scale = 1 / (first * second - mixed * mixed)
    reduced[0, size], reduced[0, size + 1] = second * scale, -mixed * scale
    reduced[1, size], reduced[1, size + 1] = -mixed * scale, first * scale


@inlined
def solve(matrix: Matrix, load: Floats, answer: Floats) -> None:
    factors, size = matrix.factors, np.uint64(matrix.size)
    for row in range(size):
        value = load[row]
        for a in range(_ONE, _WIDTH):
            gap = _WIDTH - a
            if gap <= row:
                value -= factors[row - gap, gap] * answer[row - gap]
        answer[row] = value
    if matrix.is_bordered:
        _solve_border(matrix, load, answer)
    for back in range(size):
        at = size - _ONE - back
        value = answer[at] * factors[at, 0]
        for a in range(_ONE, _WIDTH):
            value -= factors[at, _WIDTH - a] * answer[at + _WIDTH - a]
        answer[at] = value


@inlined
def _solve_border(matrix: Matrix, load: Floats, answer: Floats) -> None:
    """Between the two sweeps: finds the border's unknowns, and takes what they carry off the band's load."""
    size, _, _, _, factors, reduced = matrix
    left, right = load[size], load[size + 1]
    for row in range(np.uint64(size)):
        value = answer[row] * factors[row, 0]
        left -= reduced[0, row] * value
        right -= reduced[1, row] * value
    first = reduced[0, size] * left + reduced[1, size] * right
    second = reduced[0, size + 1] * left + reduced[1, size + 1] * right
    for row in range(np.uint64(size)):
        answer[row] -= reduced[0, row] * first + reduced[1, row] * second
    answer[size], answer[size + 1] = first, second
