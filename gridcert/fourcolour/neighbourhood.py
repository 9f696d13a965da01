"""What a user sees of a hub's surroundings: in a discard function, and where a proof does not close."""

import math
from dataclasses import dataclass
from typing import Any, NamedTuple

import numpy as np

from gridcert.fourcolour.problem import LARGE, OPEN
from gridcert.fourcolour.wheel import Wheel, allowed, range_of, skeleton


class Degrees(NamedTuple):
    """The degrees that a vertex may have; `high` is infinite if there is no limit."""

    low: int
    high: float

    def __str__(self) -> str:
        if self.high == math.inf:
            return f"{self.low}+"
        return str(self.low) if self.low == self.high else f"{self.low}-{self.high}"


@dataclass(frozen=True)
class Neighbourhood:
    """A hub, and ranges of degrees round it. Degree 12 means 12 or more, and has 11 consecutive spokes."""

    degree: int
    box: int

    def _at(self, position: int) -> Degrees:
        low, high = range_of(allowed(self.box, position))
        return Degrees(low, math.inf if high >= LARGE else high)

    @property
    def spokes(self) -> list[Degrees]:
        """The hub's neighbours, clockwise."""
        return [self._at(5 * i) for i in range(Wheel(self.degree).spokes)]

    @property
    def hats(self) -> list[Degrees]:
        """Hat i is the other common neighbour of spokes i and i + 1."""
        return [self._at(5 * i + 1) for i in range(Wheel(self.degree).spokes - (self.degree == OPEN))]

    @property
    def fans(self) -> list[list[Degrees]]:
        """The remaining neighbours of each spoke, clockwise; none unless it has one degree, of 8 at most."""
        given = Wheel(self.degree).given(self.box)
        return [[self._at(5 * i + 2 + j) for j in range(degree - 5)] for i, degree in enumerate(given)]

    def least(self) -> np.ndarray:
        """The least degree at each position, and then the hub's."""
        masks = (allowed(self.box, position) for position in range(Wheel(self.degree).hub))
        return np.array([*(range_of(mask)[0] for mask in masks), self.degree], np.int64)

    @staticmethod
    def exactly(degrees: np.ndarray) -> "Neighbourhood":
        """The inverse of `least`, for a neighbourhood with one degree at each position."""
        *others, hub = degrees.tolist()
        return Neighbourhood(
            hub, sum(1 << 5 * position + degree - 5 for position, degree in enumerate(others))
        )

    def edges(self) -> set[tuple[int, int]]:
        wheel = Wheel(self.degree)
        return {(min(edge), max(edge)) for edge in skeleton(self.degree, wheel.given(self.box))}

    def degrees(self) -> dict[int, Degrees]:
        """By position, the hub included."""
        hub = Degrees(self.degree, math.inf if self.degree == OPEN else self.degree)
        positions = sorted({position for edge in self.edges() for position in edge})
        return {position: self._at(position) for position in positions[:-1]} | {positions[-1]: hub}

    def to_networkx(self) -> Any:
        """Nodes are positions, with the attributes `low` and `high`; `graph["hub"]` names the hub."""
        import networkx as nx

        graph = nx.Graph(sorted(self.edges()), hub=Wheel(self.degree).hub)
        nx.set_node_attributes(graph, {node: each._asdict() for node, each in self.degrees().items()})
        return graph

    def as_json(self) -> dict[str, Any]:
        fans = [list(map(str, fan)) for fan in self.fans]
        return {
            "degree": self.degree,
            "spokes": [*map(str, self.spokes)],
            "hats": [*map(str, self.hats)],
            "fans": fans,
        }

    def __str__(self) -> str:
        shown = self.as_json()
        fans = " ".join(f"({' '.join(fan)})" for fan in shown["fans"])
        hub = f"{self.degree}{'+' * (self.degree == OPEN)}"
        return f"hub {hub}; spokes {' '.join(shown['spokes'])}; hats {' '.join(shown['hats'])}; fans {fans}"
