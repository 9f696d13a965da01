"""The order of one shape: exclude rectangles by increasing area until one tiles."""

import math
import time
from dataclasses import dataclass
from typing import Any

import numpy as np

from gridcert import machine
from gridcert.certificate import Certificate
from gridcert.polyomino.frontier import MAX_WIDTH, Strip
from gridcert.polyomino.obstructions import by_band, by_corner
from gridcert.polyomino.shapes import Shape, numbered

MAX_ORDER = 100_000
# Some widths die out at once. So the longer side is tried as the width too, with this much less effort.
_WIDE_HANDICAP = 16
_QUICK = 20_000
_THOROUGH = 300_000


@dataclass(frozen=True)
class Limits:
    max_order: int = MAX_ORDER
    max_frontiers: float = math.inf
    deadline: float = math.inf


class _OutOfReach(Exception):
    pass


class _Search:
    """One strip for each width, advanced only as far as the rectangles so far required."""

    def __init__(self, shape: Shape, limits: Limits, parallel: bool) -> None:
        self.shape, self.limits, self.parallel = shape, limits, parallel
        self.excluded = 0
        self.frontiers = 0
        self.tiling: np.ndarray | None = None
        self.used: dict[int, dict[str, int]] = {}
        self._strips: dict[int, Strip] = {}
        self._progress = machine.Progress(f"order of {shape}")

    def run(self, max_frontiers: float) -> None:
        """Go on until a rectangle tiles or a limit is met. It can be called again with a higher limit."""
        n = len(self.shape)
        while self.tiling is None and self.excluded < self.limits.max_order:
            pieces = self.excluded + 1
            sides = [
                (a, pieces * n // a) for a in range(1, math.isqrt(pieces * n) + 1) if pieces * n % a == 0
            ]
            used = {}
            for short, long in sides:
                if self.shape.fits(short, long):
                    try:
                        strip = self._settle(short, long, pieces, max_frontiers)
                    except _OutOfReach:
                        return
                    if self.tiling is not None:
                        return
                    length = pieces * n // strip.width
                    used[strip.width] = {"width": strip.width, "length": length, "frontiers": strip.frontiers}
            self.used |= used
            self.excluded = pieces

    def _settle(self, short: int, long: int, pieces: int, max_frontiers: float) -> Strip:
        """A strip that has died out, has placed all the pieces of this rectangle, or has found its tiling."""
        if short > MAX_WIDTH:
            raise _OutOfReach
        strips = [self._strip(width) for width in sorted({short, long}) if width <= MAX_WIDTH]
        while True:
            for strip in strips:
                if strip.exhausted or strip.pieces == pieces:
                    return strip
            narrow, wide = strips[0], strips[-1]
            turn = -1 if (wide.frontiers + 100) * _WIDE_HANDICAP < narrow.frontiers else 0
            strip, length = strips[turn], pieces * len(self.shape) // strips[turn].width
            rows_to_go = length * (1 - strip.pieces / pieces)
            if (
                strip is self._strips[strip.width]
                and len(strip.layer) > 1000
                and rows_to_go < self.shape.span
            ):
                strip = strips[turn] = strip.ending_at(length)
            memory = 28 * self.frontiers + strip.memory_needed()
            if (
                self.frontiers > min(max_frontiers, self.limits.max_frontiers)
                or time.monotonic() > self.limits.deadline
                or (
                    memory > 1e8
                    and memory > 0.8 * machine.memory() / (1 if self.parallel else machine.threads())
                )
            ):
                raise _OutOfReach
            strip.advance()
            self.frontiers += len(strip.layer)
            self._progress.update(f"above {self.excluded}, after {self.frontiers:,} frontiers")
            if (grid := strip.tiling(length)) is not None:
                self.tiling = grid if len(grid) == short else grid.T
                return strip

    def _strip(self, width: int) -> Strip:
        if width not in self._strips:
            self._strips[width] = Strip(self.shape, width, parallel=self.parallel)
        return self._strips[width]


def _certificate(shape: Shape, status: str, witness: dict[str, Any], **figures: Any) -> Certificate:
    claim = {"shape": str(shape), "status": status, "order": None, "rectangle": None, "order_above": None}
    return Certificate("order", claim | figures, witness)


def find_order(shape: Shape, limits: Limits, parallel: bool = True) -> Certificate:
    search = _Search(shape, limits, parallel)
    obstruction = by_band(shape, 10, _QUICK) or by_corner(shape, 50, _QUICK)
    if obstruction is None:
        search.run(_QUICK)
        if search.tiling is None and time.monotonic() < limits.deadline:
            obstruction = by_band(shape, MAX_WIDTH, _THOROUGH) or by_corner(shape, 1000, _THOROUGH)
    if obstruction is not None:
        return _certificate(shape, "not-rectifiable", obstruction)
    search.run(math.inf)
    strips = [search.used[width] for width in sorted(search.used)]
    if search.tiling is None:
        return _certificate(shape, "unknown", {"strips": strips}, order_above=search.excluded)
    witness = {"strips": strips, "tiling": numbered(search.tiling)}
    rectangle = list(search.tiling.shape)
    return _certificate(shape, "rectifiable", witness, order=search.excluded + 1, rectangle=rectangle)
