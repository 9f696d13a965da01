"""Looks inside a neighbourhood for a part that is likely to be reducible, and for neighbourhoods with none.

A part is likely if its ring is small and it has none of Heesch's three obstacles: a vertex with four neighbours
on the ring, a cut vertex with three, and a hanging pair of vertices of degree 5. This only guides the search.
A neighbourhood is an array of degrees by position, with the hub's last; a part is a set of positions.
"""

import numpy as np

from gridcert.fourcolour.search import WORDS
from gridcert.fourcolour.words import ones
from gridcert.jit import kernel

_MAX_STEPS = 100_000


@kernel(forceinline=True)
def _first(bits: int) -> int:
    return ones((bits & -bits) - 1)


@kernel(forceinline=True)
def _join(adjacent: np.ndarray, u: int, v: int) -> None:
    adjacent[u] |= 1 << v
    adjacent[v] |= 1 << u


@kernel
def _graph(degrees: np.ndarray) -> tuple[np.ndarray, int]:
    """The skeleton's edges, and the positions whose degree is known."""
    hub = len(degrees) - 1
    adjacent, closed = np.zeros(hub + 1, np.int64), 5 * degrees[hub] == hub
    for spoke in range(0, hub, 5):
        _join(adjacent, spoke, hub)
        if closed or spoke + 5 < hub:
            _join(adjacent, spoke, (spoke + 5) % hub)
            _join(adjacent, spoke + 1, (spoke + 5) % hub)
            _join(adjacent, spoke + 1, spoke)
        if degrees[spoke] < 9 and (closed or 0 < spoke < hub - 5):
            previous = (spoke - 4) % hub
            for fan in range(spoke + 2, spoke + degrees[spoke] - 3):
                _join(adjacent, fan, spoke)
                _join(adjacent, fan, previous)
                previous = fan
            _join(adjacent, previous, spoke + 1)
    known = np.int64(closed) << hub
    for position in range(hub):
        known |= np.int64(degrees[position] < 9 and adjacent[position] != 0) << position
    return adjacent, known


@kernel(forceinline=True)
def _core(adjacent: np.ndarray, degrees: np.ndarray, part: int, suspects: int) -> int:
    """What is left when vertices with four or more neighbours outside are removed, again and again."""
    while suspects & part:
        vertex = _first(suspects & part)
        suspects ^= 1 << vertex
        if degrees[vertex] - ones(adjacent[vertex] & part) > 3:
            part ^= 1 << vertex
            suspects |= adjacent[vertex]
    return part


@kernel(forceinline=True)
def _measure(adjacent: np.ndarray, degrees: np.ndarray, part: int) -> tuple[int, int]:
    """The ring size, or 99 for an obstacle; and a fingerprint that isomorphic parts share."""
    ring = ends = corners = hanging = fingerprint = 0
    rest = part
    while rest:
        vertex, rest = _first(rest), rest & rest - 1
        around = others = adjacent[vertex] & part
        inside, mark = 0, degrees[vertex]
        while others:
            other, others = _first(others), others & others - 1
            shared = ones(adjacent[other] & around)
            inside += shared
            mark += (1009 * degrees[other] + 61 * ones(adjacent[other] & part) + shared) ** 3
        gaps, outside = ones(around) - inside // 2, degrees[vertex] - ones(around)
        if (gaps > 1 and outside > 2) or (degrees[vertex] == 5 and outside == 3 and hanging & around):
            return 99, 0
        hanging |= np.int64(degrees[vertex] == 5 and outside == 3) << vertex
        ring, ends, corners = ring + outside - gaps, ends + ones(around), corners + inside // 2
        fingerprint += (mark ^ mark >> 17) ** 3
    return (ring if ones(part) - ends // 2 + corners // 3 == 1 else 99), fingerprint


@kernel
def likely_part(degrees: np.ndarray, ring: int, failed: np.ndarray, smallest: bool) -> tuple[int, int]:
    """A likely part whose fingerprint is not among the sorted `failed`, and that fingerprint; or 0."""
    adjacent, known = _graph(degrees)
    best, chosen, chosen_print = 64 * ring + 63, 0, 0
    stack = [(0, _core(adjacent, degrees, known, known))]
    for _ in range(_MAX_STEPS):
        if not stack or (chosen and not smallest):
            break
        taken, possible = stack.pop()
        if taken & ~possible or ones(taken) > ring:
            continue
        if taken != possible:
            vertex = _first(possible ^ taken)
            stack.append((taken | 1 << vertex, possible))
            stack.append((taken, _core(adjacent, degrees, possible ^ 1 << vertex, adjacent[vertex])))
        elif taken:
            size, fingerprint = _measure(adjacent, degrees, taken)
            if 64 * size + ones(taken) < best:
                at = np.searchsorted(failed, fingerprint)
                if at == len(failed) or failed[at] != fingerprint:
                    best, chosen, chosen_print = 64 * size + ones(taken), taken, fingerprint
    return chosen, chosen_print


@kernel(forceinline=True)
def _inflow(degrees: np.ndarray, words: np.ndarray, boxes: np.ndarray, weights: np.ndarray) -> float:
    words[:] = 0
    for position in range(len(degrees) - 1):
        words[position // 12] |= 1 << 5 * (position % 12) + degrees[position] - 5
    total = 0.0
    for box in range(len(weights)):
        outside = 0
        for word in range(WORDS):
            outside |= words[word] & ~boxes[word, box]
        total += weights[box] * (outside == 0)
    return total


@kernel(fastmath=True)
def worsen(
    degrees: np.ndarray,
    boxes: np.ndarray,
    weights: np.ndarray,
    ring: int,
    failed: np.ndarray,
    steps: int,
    seed: int,
) -> float:
    """A random walk towards more charge among the neighbourhoods with no likely part. Gives the inflow reached."""
    words, trial, hub = np.empty(WORDS, np.int64), degrees.copy(), len(degrees) - 1
    inflow = _inflow(degrees, words, boxes, weights)
    for _ in range(steps):
        trial[:] = degrees
        changes = 1 + (seed >> 20 & 1) + (seed >> 21 & 1)
        centre = 5 * ((seed >> 24 & 0xFFFF) % (hub // 5))
        while changes:
            seed = seed * 6364136223846793005 + 1442695040888963407
            position = (centre + (seed >> 48 & 0x7FFF) % 15) % hub
            if position % 5 < 2 or position % 5 + 3 < trial[position - position % 5] < 9:
                trial[position] = (5, 5, 6, 6, 7, 8, 9, 9)[seed >> 44 & 7]
                changes -= 1
        found = _inflow(trial, words, boxes, weights)
        if found >= inflow and not likely_part(trial, ring, failed, False)[0]:
            degrees[:], inflow = trial, found
    return inflow


@kernel
def flows_into(
    seen: np.ndarray, boxes: np.ndarray, columns: np.ndarray, signs: np.ndarray, width: int
) -> np.ndarray:
    flows = np.zeros((len(seen), width), np.int8)
    for row in range(len(seen)):
        for box in range(len(boxes)):
            outside = 0
            for word in range(WORDS):
                outside |= seen[row, word] & ~boxes[box, word]
            flows[row, columns[box]] += signs[box] * (outside == 0)
    return flows
