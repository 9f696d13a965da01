"""Proofs that a shape tiles no rectangle at all."""

from typing import Any

import numpy as np

from gridcert.polyomino.obstruction_kernels import (
    GAVE_UP,
    WORD,
    band_test,
    band_workspace,
    corner_test,
    corner_workspace,
    fill_images,
)
from gridcert.polyomino.shapes import Shape

Witness = dict[str, Any]


def _images(shape: Shape) -> tuple[np.ndarray, np.ndarray]:
    images, heights = np.zeros((8, shape.span), np.int64), np.zeros(8, np.int64)
    for base, each in ((0, shape), (4, Shape.of((c, r) for r, c in shape.cells))):
        images[base, : each.height], heights[base] = each.words, each.height
    fill_images(images, heights)
    return images, heights


def by_band(shape: Shape, max_height: int, max_states: int) -> Witness | None:
    """The lowest band that can never end flush."""
    images, workspace = _images(shape), band_workspace(shape.span, max_states)
    for height in range(1, min(max_height, WORD + 1 - shape.span) + 1):
        states = band_test(*images, height, workspace)
        if states == GAVE_UP:
            break
        if states > 0:
            return {"test": "band", "height": height, "states": states}
    return None


def by_corner(shape: Shape, max_copies: int, max_states: int) -> Witness | None:
    diagonals, states = corner_test(*_images(shape), max_states, corner_workspace(max_copies))
    return {"test": "corner", "diagonals": diagonals, "states": states} if diagonals > 0 else None
