"""Cheapest labellings of a band that runs beside fixed cells, with a stretch that can be repeated."""

from collections.abc import Iterator
from dataclasses import dataclass, replace
from functools import cache

import numpy as np

from gridcert.transfer.cells import Cells, feed
from gridcert.transfer.frontier import Band
from gridcert.transfer.graph import Graph, LaneGraph, minimum_type, unit_vector
from gridcert.transfer.graph_kernels import INFINITE
from gridcert.transfer.rule import MAX_CLASSES, MOVES, OUTSIDE

# At an open end of a column: the class of the fixed cell beyond it, and the end cell's classes
# which that cell accepts.
Contact = tuple[int, tuple[int, ...]]
Column = tuple[Contact, ...]


def contact(cells: Cells, label: int, its_other_neighbours: list[int]) -> Contact:
    waiting = feed(cells.fresh[label], *its_other_neighbours)
    return cells.classes[label], tuple(e for e in cells.real_neighbours(0) if waiting and waiting.takes(e))


@dataclass(frozen=True)
class Block:
    """Columns that lead from each of `profiles` back to itself at `cost`, which is the least possible."""

    columns: tuple[Column, ...]
    cost: int
    profiles: np.ndarray


class Router:
    """Costs are counted above the least cost of a label."""

    def __init__(self, band: Band) -> None:
        self.band = band
        costs = np.array(band.cells.costs)
        self._weights = np.zeros(MOVES, np.int64)
        self._weights[: len(costs)] = costs - costs.min()
        self._semiring = minimum_type(int(self._weights.max()) * band.height * 400)
        self.column = cache(self._column)
        self.block = cache(self._block)
        self._lanes: dict[int, LaneGraph] = {}

    def weighted(self, graph: Graph) -> Graph:
        return graph.weighted(self._weights)

    def _column(self, column: Column, opening: bool = False) -> Graph:
        graph = self.weighted(self.band.opening if opening else self.band.step)
        layers = list(graph.layers)
        per_cell = 2 if opening else 1
        ends = [1] if len(column) == 2 else []
        ends.append(len(layers) - per_cell)
        for index, (beyond, own) in zip(ends, column, strict=True):
            allowed = [OUTSIDE + emission * MAX_CLASSES + beyond for emission in own]
            layers[index] = layers[index].only(np.isin(layers[index].move, allowed))
        return replace(graph, layers=tuple(layers))

    def _diagonals(self, legs: list[Graph | Block], starts: np.ndarray) -> Iterator[np.ndarray]:
        for leg in legs:
            if isinstance(leg, Graph) and id(leg) not in self._lanes:
                self._lanes[id(leg)] = LaneGraph(leg, self._semiring)
        first = self._lanes[id(next(leg for leg in legs if isinstance(leg, Graph)))]
        for batch in first.batches(starts):
            matrix = first.units(batch)
            for leg in legs:
                if isinstance(leg, Graph):
                    matrix = next(self._lanes[id(leg)].walk(matrix))
                else:
                    matrix = _only(matrix, leg.profiles, self._semiring.zero)
            yield matrix[batch, np.arange(len(batch))]

    def cheapest_loops(self, legs: list[Graph | Block], starts: np.ndarray) -> tuple[int, np.ndarray] | None:
        """The least cost of coming back to a start, blocks aside, and the starts that have it."""
        costs = np.concatenate([[self._semiring.zero], *self._diagonals(legs, starts)])
        least = int(costs.min())
        return None if least == self._semiring.zero else (least, starts[costs[1:] == least])

    def _block(self, columns: tuple[Column, ...]) -> Block | None:
        graphs = [self.column(column) for column in columns]
        into = onwards = np.zeros(self.band.size, np.int64)
        for graph, reverse in zip(graphs, graphs[::-1], strict=True):
            into, onwards = graph.forward(into), reverse.backward(onwards)
        # No loop through a profile costs less than this, so a few promising ones rule most out.
        bound = np.maximum(into, onwards)
        trial = self.cheapest_loops([*graphs], np.argsort(bound, kind="stable")[:64])
        found = self.cheapest_loops([*graphs], np.flatnonzero(bound <= (trial[0] if trial else INFINITE - 1)))
        return found and Block(columns, *found)

    def costs(self, legs: list[Graph | Block], start: np.ndarray) -> list[np.ndarray]:
        vectors = [start]
        for leg in legs:
            vectors.append(
                leg.forward(vectors[-1])
                if isinstance(leg, Graph)
                else _only(vectors[-1], leg.profiles, INFINITE)
            )
        return vectors

    def labels(self, legs: list[Graph | Block], start: np.ndarray, end: int) -> list[list[int]]:
        """Those of each column or corner along a cheapest walk, with every block once."""
        steps: list[list[int]] = []
        for leg, before in zip(legs[::-1], self.costs(legs, start)[-2::-1], strict=True):
            if isinstance(leg, Graph):
                end, moves = leg.walk_into(before, end)
                steps.insert(0, [move for move in moves if move < OUTSIDE])
            else:
                steps[:0] = self.labels(
                    [*map(self.column, leg.columns)], unit_vector(self.band.size, end), end
                )
        return steps

    def with_block(self, columns: list[Column], first: int, length: int) -> list[Graph | Block] | None:
        if (block := self.block(tuple(columns[first : first + length]))) is None:
            return None
        return [*map(self.column, columns[:first]), block, *map(self.column, columns[first + length :])]


def _only(values: np.ndarray, profiles: np.ndarray, infinite: int) -> np.ndarray:
    kept = np.full_like(values, infinite)
    kept[profiles] = values[profiles]
    return kept
