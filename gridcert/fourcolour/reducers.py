"""Reducers as in Talon (2019): smaller triangulated discs that can take a configuration's place."""

from collections.abc import Iterator
from itertools import islice

import numpy as np

from gridcert.fourcolour.colourings import Disc
from gridcert.fourcolour.configuration import Configuration, Rotations
from gridcert.fourcolour.words import ring_tables

MAX_TRIED = 5_000

_Faces = tuple[tuple[int, int, int], ...]


def _fillings(
    holes: tuple[tuple[int, ...], ...], faces: _Faces, barred: frozenset[frozenset[int]], new: int, last: int
) -> Iterator[_Faces]:
    """Every way to triangulate the clockwise holes with the vertices new..last and no barred edge."""
    if not holes:
        if new > last:
            yield faces
        return
    hole, others = holes[0], holes[1:]
    u, v = hole[:2]
    for at in range(2, len(hole)):
        w = hole[at]
        pieces = [piece for piece in (hole[1 : at + 1], (*hole[at:], u)) if len(piece) > 2]
        edges = {frozenset((piece[0], piece[-1])) for piece in pieces}
        if not edges & barred:
            yield from _fillings((*pieces, *others), (*faces, (u, v, w)), barred | edges, new, last)
    if new <= last:
        edges = {frozenset((u, new)), frozenset((v, new))}
        yield from _fillings(
            ((u, new, *hole[1:]), *others), (*faces, (u, v, new)), barred | edges, new + 1, last
        )


def _rotations(ring: int, size: int, faces: _Faces) -> Rotations:
    follows: list[dict[int, int]] = [{} for _ in range(size + 1)]
    for u, v, w in faces:
        follows[u][v], follows[v][w], follows[w][u] = w, u, v
    lists = []
    for vertex in range(1, size + 1):
        around = [vertex % ring + 1 if vertex <= ring else min(follows[vertex])]
        while follows[vertex].get(around[-1], around[0]) != around[0]:
            around.append(follows[vertex][around[-1]])
        lists.append(tuple(around))
    return tuple(lists)


def smaller_discs(configuration: Configuration) -> Iterator[Rotations]:
    """By number of vertices. A chord may join only ring vertices that cannot be one vertex of the host."""
    ring, rotations = configuration.ring, configuration.rotations
    near = [
        {v for a in around[1:-1] for v in (a, *rotations[a - 1]) if v > ring} for around in rotations[:ring]
    ]
    barred = frozenset(
        frozenset((u + 1, v + 1))
        for u in range(ring)
        for v in range(u)
        if u - v in (1, ring - 1) or not near[u] & set(rotations[v])
    )
    for size in range(ring, len(rotations)):
        for faces in _fillings((tuple(range(1, ring + 1)),), (), barred, ring + 1, size):
            yield _rotations(ring, size, faces)


def find_reducer(configuration: Configuration, ranks: np.ndarray) -> Rotations | None:
    ring = ring_tables(configuration.ring)
    candidates = islice(smaller_discs(configuration), MAX_TRIED)
    return next((disc for disc in candidates if Disc.of(ring, disc).avoids_survivors(ranks)), None)
