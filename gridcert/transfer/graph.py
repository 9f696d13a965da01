"""The indexed sweep: one step between sets of profiles as layers of edges, one layer a cell."""

from collections.abc import Iterator
from dataclasses import dataclass, replace
from functools import cached_property

import numpy as np

from gridcert.transfer import graph_kernels, simd
from gridcert.transfer.graph_kernels import INFINITE
from gridcert.transfer.sweep import Semiring, aligned


@dataclass(frozen=True)
class Layer:
    """Edges `starts[node]` to `starts[node + 1]` enter that node."""

    starts: np.ndarray
    source: np.ndarray
    move: np.ndarray
    weight: np.ndarray

    @staticmethod
    def of(
        nodes: int, target: np.ndarray, source: np.ndarray, move: np.ndarray, weight: np.ndarray
    ) -> "Layer":
        """From edges sorted by target."""
        starts = np.zeros(nodes + 1, np.int32)
        np.cumsum(np.bincount(target, minlength=nodes), out=starts[1:])
        return Layer(starts, source.astype(np.int32, copy=False), move, weight)

    @property
    def nodes(self) -> int:
        return len(self.starts) - 1

    @cached_property
    def target(self) -> np.ndarray:
        return np.repeat(np.arange(self.nodes, dtype=np.int32), np.diff(self.starts))

    def only(self, edges: np.ndarray) -> "Layer":
        return Layer.of(
            self.nodes, self.target[edges], self.source[edges], self.move[edges], self.weight[edges]
        )


@dataclass(frozen=True)
class Graph:
    """A step from `size` profiles to the same profiles."""

    size: int
    layers: tuple[Layer, ...]

    def weighted(self, by_move: np.ndarray) -> "Graph":
        table = by_move.astype(np.int32 if np.abs(by_move).max() < 1 << 31 else np.int64)
        return Graph(self.size, tuple(replace(layer, weight=table[layer.move]) for layer in self.layers))

    def track(self, values: np.ndarray, origins: np.ndarray, scale: int = 1) -> tuple[np.ndarray, np.ndarray]:
        for layer in self.layers:
            values, origins = graph_kernels.forward(
                layer.starts, layer.source, layer.weight, scale, values, origins
            )
        return values, origins

    def forwards(self, values: np.ndarray, scale: int = 1) -> list[np.ndarray]:
        """The least cost into each node, before each layer and after the last."""
        found, origins = [values], np.zeros(len(values), np.int32)
        for layer in self.layers:
            values, origins = graph_kernels.forward(
                layer.starts, layer.source, layer.weight, scale, values, origins
            )
            found.append(values)
        return found

    def forward(self, values: np.ndarray, scale: int = 1) -> np.ndarray:
        return self.track(values, np.zeros(len(values), np.int32), scale)[0]

    def backwards(self, values: np.ndarray) -> list[np.ndarray]:
        """The least cost onwards from each node, in the same order as `forwards`."""
        found = [values]
        for layer, sources in zip(reversed(self.layers), reversed(self.sizes()[:-1]), strict=True):
            found.append(graph_kernels.backward(layer.starts, layer.source, layer.weight, found[-1], sources))
        return found[::-1]

    def backward(self, values: np.ndarray) -> np.ndarray:
        return self.backwards(values)[0]

    def sizes(self) -> list[int]:
        return [self.size, *(layer.nodes for layer in self.layers)]

    def reduced(self, potential: np.ndarray, scale: int, rate: int) -> "Graph":
        """Weights that are not negative, and that add up over a step to its surplus on the potential."""
        levels = self.forwards(potential, scale)
        levels[-1] = potential + rate
        layers = []
        for layer, before, after in zip(self.layers, levels, levels[1:], strict=False):
            weight = before[layer.source] + scale * layer.weight.astype(np.int64) - after[layer.target]
            layers.append(replace(layer, weight=weight).only(before[layer.source] < INFINITE))
        return Graph(self.size, tuple(layers))

    def restricted(self, kept: list[np.ndarray], slack: int) -> "Graph":
        """Only the nodes marked in `kept` (whose first and last masks agree), and edges within the slack."""
        layers = []
        for layer, before, after in zip(self.layers, kept, kept[1:], strict=False):
            edges = before[layer.source] & after[layer.target] & (layer.weight <= slack)
            source, target = (
                (np.cumsum(before) - 1)[layer.source[edges]],
                (np.cumsum(after) - 1)[layer.target[edges]],
            )
            layers.append(Layer.of(int(after.sum()), target, source, layer.move[edges], layer.weight[edges]))
        return Graph(int(kept[0].sum()), tuple(layers))

    def walk_into(self, values: np.ndarray, profile: int) -> tuple[int, list[int]]:
        """A cheapest way to that profile from these values: where it starts, and its moves."""
        moves = []
        for layer, before in zip(reversed(self.layers), reversed(self.forwards(values)[:-1]), strict=True):
            low, high = layer.starts[profile : profile + 2]
            edge = low + int(np.argmin(before[layer.source[low:high]] + layer.weight[low:high]))
            profile = int(layer.source[edge])
            moves.append(int(layer.move[edge]))
        return profile, moves[::-1]


def unit_vector(size: int, profile: int) -> np.ndarray:
    vector = np.full(size, INFINITE, np.int64)
    vector[profile] = 0
    return vector


def minimum_type(largest: int) -> Semiring:
    """The narrowest (min,+) type in which that value is finite."""
    return Semiring(np.min_scalar_type(largest + 1).type, minimum=True)


class LaneGraph:
    """A graph that sweeps many vectors at once: a matrix with a row for each profile and `width` columns."""

    def __init__(self, graph: Graph, semiring: Semiring) -> None:
        self.graph, self.semiring = graph, semiring
        self.width = simd.LANE_BYTES // np.dtype(semiring.dtype).itemsize
        self._zero = np.array([semiring.zero], semiring.dtype)
        limit = min(semiring.zero, INFINITE) if semiring.minimum else INFINITE
        self._weights = [
            semiring.weights(np.minimum(layer.weight.astype(np.int64), limit)) for layer in graph.layers
        ]

    def batches(self, starts: np.ndarray) -> Iterator[np.ndarray]:
        return (starts[first : first + self.width] for first in range(0, len(starts), self.width))

    def units(self, batch: np.ndarray) -> np.ndarray:
        """Column i is the unit vector of the profile batch[i]."""
        matrix = np.full((self.graph.size, self.width), self._zero[0])
        matrix[batch, np.arange(len(batch))] = self.semiring.one
        return matrix

    def walk(self, matrix: np.ndarray) -> Iterator[np.ndarray]:
        """The matrix after each further step. It may be changed in place, and the next step overwrites it."""
        buffers = [aligned(max(self.graph.sizes()) * self.width, self.semiring.dtype) for _ in range(2)]
        buffers[0][: matrix.size] = matrix.ravel()
        while True:
            for layer, weights in zip(self.graph.layers, self._weights, strict=True):
                graph_kernels.forward_lanes(
                    layer.starts, layer.source, weights, *buffers, self._zero, self.semiring.kind
                )
                buffers.reverse()
            yield buffers[0][: matrix.size].reshape(matrix.shape)
