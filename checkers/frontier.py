"""The frontier replay, which shows that strips have no tiling. The proof is in docs/certificates/tiling.md.

A layer is an array with one column for each frontier: its S words, and then the rows that are left.
"""

import numpy as np

from container import Fields, Rejected, require
from shapes import Shape, extent

MAX_WIDTH = 64
MAX_LENGTH = 100_000
_CHUNK = 8192
_REVERSED = sum((np.arange(1 << 16) >> bit & 1) << (15 - bit) for bit in range(16))


def replay_cost(strip: Fields) -> float:
    return 0.005 + 8e-7 * strip.integer("frontiers", 0)


class _Strip:
    def __init__(self, shape: Shape, width: int) -> None:
        self.width, self.side = width, shape.side
        self.word = np.uint32 if width <= 32 else np.uint64
        self.full = self.word((1 << width) - 1)
        self.reversed = np.asarray(_REVERSED, self.word)
        self.orientations = [cells for cells in shape.orientations if extent(cells)[1] <= width]
        self.masks = [
            np.array([[sum(1 << c for r, c in cells if r == row)] for row in range(self.side)], self.word)
            for cells in self.orientations
        ]

    def place(self, layer: np.ndarray) -> np.ndarray:
        low = ~layer[0] & (layer[0] + 1)
        children = [layer[:, :0]]
        for cells, masks in zip(self.orientations, self.masks, strict=True):
            (height, breadth), first = extent(cells), cells[0][1]
            inside = (
                (low >= 1 << first) & (low <= 1 << (self.width - breadth + first)) & (layer[-1] >= height)
            )
            piece = masks * (low >> first)  # it can wrap only where `inside` is false
            keep = np.flatnonzero(inside & (np.bitwise_or.reduce(piece & layer[:-1]) == 0))
            children.append(layer.take(keep, axis=1))
            children[-1][:-1] |= piece.take(keep, axis=1)
        return np.hstack(children)

    def shift(self, layer: np.ndarray) -> None:
        while (done := np.flatnonzero(layer[0] == self.full)).size:
            layer[:-2, done] = layer[1:-1, done]
            layer[-2, done] = 0
            layer[-1, done] -= 1

    def coverable(self, layer: np.ndarray) -> np.ndarray:
        """Those frontiers where each free cell of a started row lies in a placement of free cells."""
        side = self.side
        free = np.full((2 * side - 1, layer.shape[1]), self.full)
        free[:side] ^= layer[:-1]
        if layer[-1].min(initial=len(free)) < len(free):
            free *= np.arange(len(free), dtype=self.word)[:, None] < layer[-1]
        shifted = [free >> c for c in range(min(side, self.width))]
        # Placements are gathered by the column of the cell that covers, so that each is shifted back once.
        covering = np.zeros((len(shifted), side, layer.shape[1]), self.word)
        for cells in self.orientations:
            fits = shifted[cells[0][1]][:side].copy()
            for r, c in cells[1:]:
                fits &= shifted[c][r : r + side]
            for r, c in cells:
                covering[c, r:] |= fits[: side - r]
        bare: np.ndarray = free[:side]
        for c, covered in enumerate(covering):
            bare = bare & ~(covered << c)
        return layer.compress(~((bare != 0) & (layer[:-1] != 0)).any(axis=0), axis=1)

    def mirror(self, layer: np.ndarray) -> None:
        words, quarters = layer[:-1], -(-self.width // 16)
        image = np.zeros_like(words)
        for quarter in range(quarters):
            image = image << 16 | self.reversed[(words >> 16 * quarter).astype(np.uint16)]
        image >>= 16 * quarters - self.width
        larger = np.zeros(layer.shape[1], bool)
        for mine, other in zip(words[::-1], image[::-1], strict=True):
            larger = (other > mine) | (other == mine) & larger
        np.copyto(words, image, where=larger)


def _merged(layer: np.ndarray) -> tuple[np.ndarray, np.ndarray]:
    """Sorted by a hash, which only brings equal frontiers together: the words themselves are compared."""
    keys = np.zeros(layer.shape[1], np.uint64)
    for word in layer[:-1]:
        keys = (keys ^ keys >> 29 ^ word) * np.uint64(0x9E3779B97F4A7C15)
    order = np.argsort(keys)
    layer = layer.take(order, axis=1)
    new = np.ones(len(keys), bool)
    new[1:] = (layer[:, 1:] != layer[:, :-1]).any(axis=0)
    return layer.compress(new, axis=1), keys[order][new]


class _Earlier:
    """The words of the frontiers of earlier layers, sorted by their hash."""

    def __init__(self) -> None:
        self.runs: list[tuple[np.ndarray, np.ndarray]] = []

    def admit(self, layer: np.ndarray, keys: np.ndarray) -> np.ndarray:
        for known, words in self.runs:
            at = np.minimum(np.searchsorted(known, keys), len(known) - 1)
            new = known[at] != keys
            alike = np.flatnonzero(~new)
            new[alike] = (words[:, at[alike]] != layer[:-1, alike]).any(axis=0)
            layer, keys = layer.compress(new, axis=1), keys[new]
        if len(keys):
            words = layer[:-1]
            while self.runs and len(self.runs[-1][0]) <= 2 * len(keys):
                known, older = self.runs.pop()
                keys, words = np.concatenate([known, keys]), np.hstack([older, words])
                order = np.argsort(keys, kind="stable")
                keys, words = keys[order], words.take(order, axis=1)
            self.runs.append((keys, words))
        return layer


def replay(shape: Shape, width: int, length: int, frontiers: int, exact: bool) -> int:
    """Reject if `length` rows tile; or, unless `exact`, if fewer do. Returns the frontiers kept."""
    require(1 <= width <= MAX_WIDTH, f"a frontier replay needs a width of 1 to {MAX_WIDTH}")
    require(1 <= length <= MAX_LENGTH, f"a frontier replay needs a length of 1 to {MAX_LENGTH:,}")
    strip = _Strip(shape, width)
    layer = np.array([[0]] * shape.side + [[length]], strip.word)
    earlier = [_Earlier() for _ in range(width)]
    kept = covered = 0
    while layer.shape[1]:
        covered += shape.size
        chunks = []
        for start in range(0, layer.shape[1], _CHUNK):
            chunk = strip.place(layer[:, start : start + _CHUNK])
            strip.shift(chunk)
            if not chunk[:-1].any(axis=0).all() and (not exact or covered == width * length):
                raise Rejected(f"the replay finds a tiling of {covered // width} × {width}")
            chunks.append(strip.coverable(chunk))
            strip.mirror(chunks[-1])
        layer, keys = _merged(np.hstack(chunks))
        if not exact:
            layer = earlier[covered % width].admit(layer, keys)
        kept += layer.shape[1]
        require(
            kept <= 2 * frontiers + 10_000,
            f"width {width} has far more frontiers than the stated {frontiers}",
        )
    return kept
