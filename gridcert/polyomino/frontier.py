"""Breadth-first search over the frontiers of one width: see docs/certificates/tiling.md."""

from collections.abc import Callable, Iterable
from itertools import pairwise
from typing import Any

import numpy as np

from gridcert import machine
from gridcert.polyomino.frontier_kernels import (
    SHELVES,
    complement_prints,
    expand,
    first_match,
    mark_new,
    move_shelves,
)
from gridcert.polyomino.shapes import Shape

MAX_WIDTH = 62
MAX_LENGTH = 100_000
_CHUNK = 2048


class Strip:
    """Layer j holds the frontiers of j pieces, up to mirror images.

    With a `length`, the search is for that rectangle. Without, it is for the shortest one, and skips the
    frontiers of earlier layers. Frontiers are told apart by 64-bit fingerprints; the checker compares them
    whole, so a collision cannot lead to a false theorem.
    """

    def __init__(self, shape: Shape, width: int, length: int | None = None, parallel: bool = True) -> None:
        self.shape, self.width, self._length, self._parallel = shape, width, length, parallel
        self.frontiers = 0
        self.layer = np.zeros((1, shape.span + 1), np.int64)
        self._links: list[np.ndarray] = []
        self._prints = [complement_prints(self.layer, width)]
        self._seen = np.zeros((SHELVES, 0), np.int64)
        turned = shape.orientations
        self._words = np.array([each.words + [0] * (shape.span - each.height) for each in turned], np.int64)
        self._sizes = np.array([(each.height, each.width) for each in turned], np.int64)

    @property
    def pieces(self) -> int:
        return len(self._links)

    @property
    def exhausted(self) -> bool:
        return not len(self.layer)

    def ending_at(self, length: int) -> "Strip":
        """A copy that goes on towards one rectangle, whose far side prunes the last and largest layers."""
        other = Strip(self.shape, self.width, length, self._parallel)
        other.frontiers, other.layer, other._links = self.frontiers, self.layer, list(self._links)
        other._prints = list(self._prints)
        return other

    def memory_needed(self) -> int:
        """An estimate of the peak during the next step."""
        table = 0 if self._length else 3 * self._seen.nbytes
        return table + 12 * self.frontiers + 8 * self.layer.nbytes

    def _each(self, work: Callable[[Any], Any], items: Iterable[Any]) -> list[Any]:
        if self._parallel and len(self.layer) > _CHUNK:
            return machine.in_parallel(work, items)
        return [work(item) for item in items]

    def _on_shelves(self, work: Callable[..., None], *arguments: np.ndarray) -> None:
        parts = min(machine.threads(), SHELVES) if self._parallel and len(self.layer) > _CHUNK else 1
        self._each(
            lambda ends: work(*arguments, *ends), pairwise(SHELVES * i // parts for i in range(parts + 1))
        )

    def _make_room(self, arriving: int) -> None:
        stored = 0 if self._length else self.frontiers
        slots = max(256, 1 << (3 * (stored + arriving) // (2 * SHELVES)).bit_length())
        if not stored or slots > self._seen.shape[1]:
            old, self._seen = self._seen, np.zeros((SHELVES, slots), np.int64)
            if stored:
                self._on_shelves(move_shelves, old, self._seen)

    def advance(self) -> None:
        """Go on to the next layer. Its order does not depend on the number of threads."""
        fixed = (self._words, self._sizes, self.shape.oriented_cells, self.width, self._length or 1 << 40)
        chunks = self._each(
            lambda first: expand(self.layer[first : first + _CHUNK], first, *fixed),
            range(0, max(len(self.layer), 1), _CHUNK),
        )
        layer, prints, links = (np.concatenate(column) for column in zip(*chunks, strict=True))
        del chunks
        self._make_room(len(prints))
        is_new = np.empty(len(prints), bool)
        self._on_shelves(mark_new, self._seen, prints, is_new)
        kept = np.flatnonzero(is_new)
        self._links.append(links[kept].astype(np.uint32 if len(self.layer) < 1 << 28 else np.int64))
        self._prints.append(prints[kept])
        self.layer = layer.take(kept, axis=0)
        self.frontiers += len(kept)

    def tiling(self, length: int) -> np.ndarray | None:
        """A tiling of length × width, if a frontier of this layer is the complement of an earlier one.

        Not every tiling splits like that halfway, but once all pieces are placed none is missed.
        """
        missing, rest = divmod(length * self.width - self.pieces * len(self.shape), len(self.shape))
        if rest or not 0 <= missing <= self.pieces:
            return None
        ours, theirs = first_match(complement_prints(self.layer, self.width), self._prints[missing])
        if ours < 0:
            return None
        near, far = self._replay(self.pieces, ours, length), self._replay(missing, theirs, length)[::-1]
        for other in (far, far[:, ::-1]):
            if np.all((near >= 0) != (other >= 0)):
                return np.where(near >= 0, near, other + self.pieces)
        return None

    def _replay(self, pieces: int, at: int, length: int) -> np.ndarray:
        """The pieces behind one frontier, with −1 for the free cells."""
        moves = []
        for links in reversed(self._links[:pieces]):
            at, move = divmod(int(links[at]), 16)
            moves.append(move)
        grid, row = np.full((length + self.shape.span, self.width), -1), 0
        for piece, move in enumerate(reversed(moves)):
            while grid[row].min() >= 0:
                row += 1
            cells = self.shape.oriented_cells[move >> 1]
            grid[row + cells[:, 0], grid[row].argmin() + cells[:, 1] - cells[0, 1]] = piece
            if move & 1:
                grid = grid[:, ::-1]
        return grid[:length]
