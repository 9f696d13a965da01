"""The definitions, computed the slow way; and the published data, where it is at hand."""

import os
from itertools import permutations, product
from pathlib import Path

import networkx as nx
import pytest

EXAMPLES = Path(__file__).resolve().parents[2] / "docs" / "examples"


def published(name):
    folder = os.environ.get("GRIDCERT_FOURCOLOUR_DATA")
    if not folder or not Path(folder, name).is_file():
        pytest.skip(f"no published {name}: set GRIDCERT_FOURCOLOUR_DATA to its folder")
    return Path(folder, name)


def word_class(word):
    return min(tuple(letters[letter - 1] for letter in word) for letters in permutations((1, 2, 3)))


def ring_words(ring, rotations, contract=()):
    """The classes of the colourings with equal ends on the contract, and different ends on other edges."""
    merged, partial = set(map(frozenset, contract)), [{}]
    for v in reversed(range(1, len(rotations) + 1)):
        partial = [
            {**colours, v: c}
            for colours in partial
            for c in range(min(4, max(colours.values(), default=-1) + 2))
            if all((colours[u] == c) == ({u, v} in merged) for u in rotations[v - 1] if u in colours)
        ]
    return {word_class([c[i + 1] ^ c[i or ring] for i in range(ring)]) for c in partial}


def _matchings(places):
    if not places:
        yield []
    for at in range(1, len(places), 2):
        for inside, outside in product(_matchings(places[1:at]), list(_matchings(places[at + 1 :]))):
            yield [(places[0], places[at]), *inside, *outside]


def _flips(word, theta, matching):
    for chosen in product((0, theta), repeat=len(matching)):
        change = {place: by for pair, by in zip(matching, chosen, strict=True) for place in pair}
        yield word_class([letter ^ change.get(place, 0) for place, letter in enumerate(word)])


def largest_consistent(ring, extendable):
    words = (
        w for w in product((1, 2, 3), repeat=ring) if all((w.count(c) - ring) % 2 == 0 for c in (1, 2, 3))
    )
    alive = set(map(word_class, words)) - extendable

    def stays(word, theta):
        places = [place for place, letter in enumerate(word) if letter != theta]
        return any(all(flip in alive for flip in _flips(word, theta, m)) for m in _matchings(places))

    while lost := {word for word in alive if not all(stays(word, theta) for theta in (1, 2, 3))}:
        alive -= lost
    return alive


class Triangulation:
    """A subdivided icosahedron, after random flips that keep every degree at 5 or more."""

    def __init__(self, rng, flips=150):
        embedding = nx.check_planarity(nx.icosahedral_graph())[1]
        self.third = {}
        for a, b in embedding.edges:
            c = embedding.traverse_face(a, b)[2]
            ab, bc, ca = (12 + 12 * min(pair) + max(pair) for pair in ((a, b), (b, c), (c, a)))
            self._add((a, ab, ca), (ab, bc, ca))
        for _ in range(flips):
            a, b = rng.choice(sorted(self.third))
            c, d = self.third[a, b], self.third[b, a]
            if (c, d) not in self.third and min(self.degree(a), self.degree(b)) > 5:
                del self.third[a, b], self.third[b, a]
                self._add((a, d, c), (b, c, d))
        self.graph = nx.Graph(list(self.third))

    def _add(self, *faces):
        for a, b, c in faces:
            self.third.update({(a, b): c, (b, c): a, (c, a): b})

    def degree(self, vertex):
        return sum(edge[0] == vertex for edge in self.third)

    def match(self, pattern, edge, mirrored=False):
        places = list(edge)
        for _, _, *parents in pattern[2:]:
            places.append(self.third[tuple(places[p] for p in parents[:: -1 if mirrored else 1])])
        ranges = zip(places, pattern, strict=True)
        return all(low <= min(9, self.graph.degree(v)) <= high for v, (low, high, *_) in ranges) and places

    def final_charges(self, unit, rules):
        charges = {vertex: unit * (6 - degree) for vertex, degree in self.graph.degree}
        for rule, (source, sink) in product(rules, self.third):
            for mirrored in range(1 + rule.mirrored):
                moved = rule.weight * bool(self.match(rule.pattern, (source, sink), mirrored))
                charges[source] -= moved
                charges[sink] += moved
        return charges
