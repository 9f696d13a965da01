"""What a cylinder must lose because its cycle does not fit the best pattern: at the rims, and between them.

See docs/certificates/loss.md.
"""

from fractions import Fraction
from math import lcm
from typing import Any, NamedTuple

import numpy as np

from gridcert.domination.closed_walks import ClosedWalks, closed_walks
from gridcert.domination.loss_function import LossFunction
from gridcert.domination.potential import closure
from gridcert.domination.residues import MAX_PERIOD, MAX_SLACK
from gridcert.transfer.frontier import Band
from gridcert.transfer.graph import Graph


class Sizes(NamedTuple):
    min_side: int
    row_period: int
    min_cycle: int


def _by_residue(walks: ClosedWalks, shortest: int, period: int) -> list[int]:
    """The least weight over the lengths from `shortest` on."""
    lengths = range(shortest, max(walks.start, shortest) + lcm(walks.period, period))
    return [min(walks(m)[0] for m in lengths if m % period == residue) for residue in range(period)]


def _lightest(
    steps: Graph, starts: np.ndarray, shortest: int, slack: int, most: int
) -> tuple[ClosedWalks, int]:
    """The work grows quickly with the slack, so that is raised only while some weight is clipped."""
    while (walks := closed_walks(steps, starts, slack, shortest)).heaviest > slack and slack < most:
        slack = min(most, slack + 1 + slack // 4)
    return walks, slack


def _open_band(function: LossFunction, height: int) -> tuple[Graph, np.ndarray]:
    band = Band(function.cells, height, "open", "open")
    step = band.step.weighted(function.move_weights())
    potential = closure(step.track, 1, 0, np.zeros(step.size, np.int64), np.zeros(step.size, np.int32))[0]
    return step.reduced(potential, 1, 0), band.orbits()[0]


def _stacked(losses: list[int], rims: int, sizes: Sizes) -> tuple[Fraction, list[Fraction]]:
    """Given each height's loss, the middle rows lose at least slope·n + the constant of n's residue."""
    slope, best = max((Fraction(lost, height), height) for height, lost in enumerate(losses, 1))
    sides = range(sizes.min_side, sizes.min_side + lcm(sizes.row_period, best))
    most = [0]
    for rows in range(1, sides.stop - rims):
        most.append(max(most[rows - height] + lost for height, lost in enumerate(losses[:rows], 1)))
    return slope, [
        min(most[n - rims] - slope * n for n in sides if n % sizes.row_period == residue)
        for residue in range(sizes.row_period)
    ]


def cylinder_residues(
    function: LossFunction, rim: Graph, band: int, unit: int, sizes: Sizes
) -> tuple[dict[str, Any] | None, dict[str, int]]:
    """The claim's residues, and their part of the witness. The rim's reduced weights are in 1/`unit`."""
    outer, slack = _lightest(rim, np.arange(rim.size), sizes.min_cycle, 1, min(2 * unit, MAX_SLACK))
    inner, open_slack, most = [], 0, min(function.scale * (1 + band // 4), MAX_SLACK)
    # An open band of one row more has about as many profiles as the rim.
    for height in range(1, band + 2):
        walks, open_slack = _lightest(*_open_band(function, height), sizes.min_cycle, open_slack, most)
        inner.append(walks)
    witness = {"slack": slack, "open_slack": open_slack, "open_height": len(inner)}

    def classes(period: int) -> list[list[Fraction]]:
        """For each residue of the cycle: the slope, then the constants."""
        found = []
        by_residue = (_by_residue(walks, sizes.min_cycle, period) for walks in (outer, *inner))
        for at_rim, *losses in zip(*by_residue, strict=True):
            slope, constants = _stacked(losses, 2 * band, sizes)
            rims = Fraction(2 * at_rim, unit)
            found.append([slope / function.scale, *(rims + each / function.scale for each in constants)])
        return found

    longest = lcm(*(walks.period for walks in (outer, *inner)))
    if longest > MAX_PERIOD or not any(map(any, finest := classes(longest))):
        return None, witness
    period = next(p for p in range(1, longest + 1) if classes(p) * (longest // p) == finest)
    slopes, *table = (list(map(str, column)) for column in zip(*finest[:period], strict=True))
    return {"period": period, **sizes._asdict(), "slopes": slopes, "constants": table}, witness
