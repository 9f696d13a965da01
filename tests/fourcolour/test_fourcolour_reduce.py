"""Reducibility, against the definitions and the published counts."""

import random
from collections import Counter
from dataclasses import replace

import networkx as nx
import pytest
from fourcolour_oracle import EXAMPLES, Triangulation, largest_consistent, published, ring_words

from gridcert import InputError, TooLarge, reduce, use_threads
from gridcert.fourcolour import Configuration
from gridcert.fourcolour.enumeration import configurations_up_to
from gridcert.fourcolour.formats import read

DIAMOND, TWO_SIXES, PENDANT = read(EXAMPLES / "configurations.txt").configurations
SMALL = configurations_up_to(8, 6)


@pytest.mark.parametrize(
    "each", [DIAMOND, TWO_SIXES, *random.Random(1).sample(SMALL, 12)], ids=lambda c: c.name
)
def test_counts_and_contracts_follow_the_definitions(each):
    (found,) = reduce(each).configurations
    extendable = ring_words(each.ring, each.rotations)
    consistent = largest_consistent(each.ring, extendable)
    assert (found["extendable"], found["consistent"]) == (len(extendable), len(consistent))
    assert (found["verdict"] == "D") == (not consistent)
    if "contract" in found:
        assert not ring_words(each.ring, each.rotations, found["contract"]) & consistent


@pytest.mark.parametrize("ranks", [True, False])
def test_the_enumeration_is_certified(ranks, verified):
    answer = reduce(up_to_ring=9, vertices=6, ranks=ranks)
    assert {each["verdict"] for each in answer.configurations} == {"D", "C", "not-shown"}
    assert "Birkhoff diamond" in verified(answer.certificate)
    assert bool(answer.certificate.members) == ranks


def test_the_enumeration_has_each_piece_of_real_triangulations_once():
    shapes = Counter(each.shape for each in configurations_up_to(10, 6))
    assert set(shapes.values()) == {1}
    rng, met = random.Random(2), set()
    for _ in range(6):
        graph = Triangulation(rng).graph
        nx.set_node_attributes(graph, dict(graph.degree), "degree")
        for _ in range(150):
            piece = {rng.choice(sorted(graph))}
            for _ in range(rng.randrange(6)):
                piece.add(rng.choice(sorted(u for v in piece for u in graph[v] if u not in piece)))
            try:
                found = Configuration.from_networkx(graph.subgraph(piece))
            except InputError:
                continue
            met |= {found.shape} if found.ring <= 10 else set()
    assert len(met) > 50
    assert met <= shapes.keys()


def test_the_certificate_does_not_depend_on_the_threads():
    use_threads(1)
    alone = reduce(SMALL).certificate.identity()
    use_threads(None)
    assert reduce(SMALL).certificate.identity() == alone


def test_reducers(verified):
    (configuration,) = (each for each in SMALL if each.name == "r8-5-2")
    answer = reduce([configuration, PENDANT], reducers=True, contract_edges=0)
    found, irreducible = answer.configurations
    assert (found["verdict"], irreducible["verdict"]) == ("C", "not-shown")
    consistent = largest_consistent(
        configuration.ring, ring_words(configuration.ring, configuration.rotations)
    )
    assert len(found["reducer"]) < len(configuration.rotations)
    assert not ring_words(configuration.ring, found["reducer"]) & consistent
    verified(answer.certificate)


def test_a_given_contract_is_tested_and_not_trusted():
    working = tuple(map(tuple, reduce(TWO_SIXES).configurations[0]["contract"]))
    assert reduce(replace(TWO_SIXES, contract=working), contract_edges=0).configurations[0]["verdict"] == "C"
    for contract in (((1, 2),), ((9, 10),), working[:3], ((9, 99),), working + working[:1]):
        answer = reduce(replace(TWO_SIXES, contract=contract), contract_edges=0)
        assert answer.configurations[0]["verdict"] == "not-shown"
        assert "contract" in answer.warnings[0]


def test_networkx_both_ways():
    for each in SMALL:
        assert Configuration.from_networkx(each.to_networkx()).shape == each.shape
    assert Configuration.from_networkx(nx.Graph(PENDANT.to_networkx())).shape == PENDANT.shape


def test_a_ring_past_the_limit_is_refused():
    with pytest.raises(TooLarge, match="limit is 16"):
        Configuration.from_rotations("wide", {0: []}, {0: 17})


def test_the_published_small_configurations_are_enumerated():
    listed = read(published("steinberger/U_2822.conf")).configurations
    small = {each.shape for each in listed if each.ring <= 9 and len(each.inner) <= 6}
    assert len(small) > 5
    assert small <= {each.shape for each in configurations_up_to(9, 6)}


def test_the_published_pendant(cli):
    (found,) = cli("reduce", published("pendant8.conf"), "--json").json["configurations"]
    assert found == {
        "name": "pendant8",
        "ring": 8,
        "extendable": 72,
        "consistent": 181,
        "verdict": "not-shown",
    }
