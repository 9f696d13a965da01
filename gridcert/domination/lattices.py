"""Periodic labellings of the plane with the least density, to fill the inside of a construction."""

from collections import defaultdict
from collections.abc import Iterator
from fractions import Fraction
from functools import cache
from math import gcd, lcm

import numpy as np

from gridcert.domination.loss_function import loss_function
from gridcert.transfer.cells import Cells, State, feed

_MAX_LOSSLESS_CELLS = 16
_MAX_TRIALS = 4096
_MAX_FIELDS = 80


def _tiles(cells: Cells, fresh: list[State | None], rows: int, cols: int, shift: int) -> Iterator[list[int]]:
    """Labellings of a tile that repeats by (0, cols) and (rows, shift)."""

    def at(row: int, col: int) -> int:
        return row % rows * cols + (col - row // rows * shift) % cols

    around = [
        [at(r - 1, c), at(r + 1, c), at(r, c - 1), at(r, c + 1)] for r in range(rows) for c in range(cols)
    ]
    labels: list[int] = []

    def extend() -> Iterator[list[int]]:
        if (cell := len(labels)) == len(around):
            yield list(labels)
            return
        for label in range(len(fresh)):
            labels.append(label)
            touched = {cell, *(other for other in around[cell] if other < cell)}
            if all(
                feed(fresh[labels[c]], *(cells.classes[labels[o]] for o in around[c] if o <= cell))
                for c in touched
            ):
                yield from extend()
            labels.pop()

    return extend()


def _lattices(most: int) -> Iterator[tuple[int, int, int]]:
    return (
        (rows, cols, shift)
        for rows in range(1, most + 1)
        for cols in range(1, most // rows + 1)
        for shift in range(cols)
    )


def _square(labels: list[int], rows: int, cols: int, shift: int) -> np.ndarray:
    side = lcm(cols, rows * cols // gcd(cols, shift))
    row, col = np.indices((side, side))
    return np.array(labels, np.uint8)[row % rows * cols + (col - row // rows * shift) % cols]


@cache
def densest_fields(cells: Cells) -> dict[int, list[np.ndarray]]:
    """Square tiles by side, in every position: those with no loss, or failing that the cheapest
    small ones.
    """
    function = loss_function(cells)
    lossless = [
        state
        and State(
            0, state.emits, frozenset(around for around in state.accepts if function.loss(label, around) == 0)
        )
        for label, state in enumerate(cells.fresh)
    ]
    found = []
    for lattice in _lattices(_MAX_LOSSLESS_CELLS):
        found += [
            _square(tile, *lattice)
            for tile, _ in zip(_tiles(cells, lossless, *lattice), range(_MAX_FIELDS), strict=False)
        ]
    if not found:
        most = max(size for size in range(1, 13) if len(cells.labels) ** size <= _MAX_TRIALS)
        found = [
            _square(tile, *lattice)
            for lattice in _lattices(most)
            for tile in _tiles(cells, cells.fresh, *lattice)
        ]
        densities = [Fraction(int(np.array(cells.costs)[field].sum()), field.size) for field in found]
        least = min(densities, default=0)
        found = [field for field, density in zip(found, densities, strict=True) if density == least]
    by_side: dict[int, dict[bytes, np.ndarray]] = defaultdict(dict)
    for field in sorted(found, key=len):
        for side in range(max(2, len(field)), _MAX_LOSSLESS_CELLS + 1):
            if side % len(field) == 0 and len(by_side[side]) < _MAX_FIELDS:
                tiled = np.tile(field, (side // len(field),) * 2)
                by_side[side].setdefault(tiled.tobytes(), tiled)
    return {side: list(fields.values()) for side, fields in sorted(by_side.items())}


def spread(field: np.ndarray, rows: int, cols: int) -> np.ndarray:
    return field[np.ix_(np.arange(rows) % len(field), np.arange(cols) % len(field))]
