"""Colouring arguments: periodic weights on which the pieces cannot add up to the rectangle."""

from collections.abc import Iterator
from itertools import product
from typing import Any

import numpy as np
from flint import fmpz_mat

from gridcert.polyomino.shapes import Shape

Witness = dict[str, Any]

_MAX_PERIOD = 8
_MAX_MODULUS = 64


def _coverage(shape: Shape, rows: int, cols: int, period: tuple[int, int]) -> tuple[np.ndarray, list[int]]:
    """How often each placement, and the whole rectangle, covers each cell of the period."""
    p, q = period
    vectors = []
    for each, cells in zip(shape.orientations, shape.oriented_cells, strict=True):
        down = np.arange(min(p, rows - each.height + 1))[:, None, None] + cells[:, 0]
        right = np.arange(min(q, cols - each.width + 1))[:, None] + cells[:, 1]
        classes = (down % p * q + right % q).reshape(-1, len(shape))
        classes += p * q * np.arange(len(classes))[:, None]
        vectors.append(np.bincount(classes.ravel(), minlength=len(classes) * p * q).reshape(-1, p * q))
    total = [((rows - i + p - 1) // p) * ((cols - j + q - 1) // q) for i in range(p) for j in range(q)]
    return np.concatenate(vectors), total


def _two_colourings(period: int) -> Iterator[np.ndarray]:
    """Diagonals (for period 2, the chessboard), stripes and dots, in each position."""
    r, c = np.indices((period, period))
    for lines in ((r + c) % period, (r - c) % period, r, c):
        yield from ((lines == offset).astype(np.int64) for offset in range(period))
    yield from (((r == offset) & (c == offset)).astype(np.int64) for offset in range(period))


def _witness(weights: np.ndarray, modulus: int, each: int) -> Witness:
    if (weights == weights[:1]).all():
        weights = weights[:1]
    if (weights == weights[:, :1]).all():
        weights = weights[:, :1]
    return {"proof": "colouring", "weights": weights.tolist(), "modulus": modulus, "each": each}


def _by_two_colours(vectors: np.ndarray, total: list[int], period: int, pieces: int) -> Witness | None:
    for pattern, inverted in product(_two_colourings(period), (False, True)):
        weights = 1 - pattern if inverted else pattern
        sums = vectors @ weights.ravel()
        whole = sum(count for count, weight in zip(total, weights.ravel(), strict=True) if weight)
        if whole > pieces * int(sums.max()):
            return _witness(weights, 0, int(sums.max()))
        modulus, each = int(np.gcd.reduce(sums - sums[0])), int(sums[0])
        if modulus > 1 and (whole - pieces * each) % modulus:
            return _witness(weights, modulus, each % modulus)
    return None


def _by_lattice(vectors: np.ndarray, total: list[int], period: int) -> Witness | None:
    """Finds weights whenever some exist with this period and a small modulus.

    They do exactly if the rectangle lies outside the lattice of the placements and the modulus.
    """
    size = len(total)

    def basis(rows: list[list[int]]) -> list[list[int]]:
        return [list(map(int, row)) for row in fmpz_mat(rows).hnf().tolist() if any(row)]

    placements = basis(np.unique(vectors, axis=0).tolist())
    if basis([*placements, total]) == placements:
        return None
    for modulus in range(2, _MAX_MODULUS + 1):
        lattice: Any = fmpz_mat(basis(placements + (modulus * np.eye(size, dtype=int)).tolist()))
        for column in (lattice.inv() * modulus).transpose().tolist():
            weights = [int(weight) % modulus for weight in column]
            if sum(weight * count for weight, count in zip(weights, total, strict=True)) % modulus:
                return _witness(np.reshape(weights, (period, period)), modulus, 0)
    return None


def find_colouring(shape: Shape, rows: int, cols: int) -> Witness | None:
    """The most readable argument first. The shape's size must divide the area."""
    if not shape.fits(rows, cols):
        return _witness(np.ones((1, 1), int), 0, 0)
    periods = range(2, _MAX_PERIOD + 1)
    coverage = {p: _coverage(shape, rows, cols, (p, p)) for p in sorted({*periods, max(shape.span, 2)})}
    for period, (vectors, total) in coverage.items():
        if witness := _by_two_colours(vectors, total, period, rows * cols // len(shape)):
            return witness
    for period in periods:
        if witness := _by_lattice(*coverage[period], period):
            return witness
    return None
