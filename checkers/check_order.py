"""The order of a shape, a bound on it, or that it has none. See docs/certificates/order.md."""

import math
from collections.abc import Callable, Collection
from dataclasses import dataclass

import kinds
from borders import band_failure, corner_failure
from container import Certificate, Fields, Rejected, Theorem, require
from frontier import MAX_LENGTH, MAX_WIDTH, replay, replay_cost
from shapes import COPIES, Shape, check_tiling

FORMATS = (1,)
MAX_ORDER = 100_000

# For each test of non-rectifiability: the key of its size, the greatest size, and the search.
TESTS: dict[str, tuple[str, int, Callable[[Shape, int, int], str | None]]] = {
    "band": ("height", 64, band_failure),
    "corner": ("diagonals", 128, corner_failure),
}
_FILLED = {"rectifiable": ("order", "rectangle"), "unknown": ("order_above",), "not-rectifiable": ()}


@dataclass(frozen=True)
class Verdict:
    shape: Shape
    status: str
    number: int  # the order, or the bound that it exceeds
    statement: str


def _exclude(shape: Shape, copies: int, witness: Fields, refuted: Collection[tuple[int, int]]) -> None:
    """No rectangle is tiled by so many copies or fewer."""
    strips = [
        (
            each.integer("width", 1, MAX_WIDTH),
            each.integer("length", 1, MAX_LENGTH),
            each.integer("frontiers", 0),
        )
        for each in witness.each("strips")
    ]
    reach: dict[int, int] = {}
    for width, length, _ in strips:
        reach[width] = max(length, reach.get(width, 0))
    area = copies * shape.size
    for a in range(1, math.isqrt(area) + 1):
        if not shape.fits(a, area // a):
            continue
        step = shape.size // math.gcd(a, shape.size)
        least = max(a, shape.side, reach.get(a, 0) + 1)
        for b in range(-(-least // step) * step, area // a + 1, step):
            require(reach.get(b, 0) >= a or (a, b) in refuted, f"nothing excludes the {a} × {b} rectangle")
    for width, length, frontiers in strips:
        replay(shape, width, length, frontiers, exact=False)


def settle(claim: Fields, witness: Fields, refuted: Collection[tuple[int, int]] = ()) -> Verdict:
    """Checks a claim about an order. `refuted` holds rectangles (a, b), a ≤ b, that are known not to tile."""
    shape = Shape.read(claim.text("shape"))
    status = claim.text("status", _FILLED)
    for key in ("order", "rectangle", "order_above"):
        if key not in _FILLED[status]:
            claim.expect(key, None)
    if status == "rectifiable":
        number, sides = claim.integer("order", 1, MAX_ORDER), claim.integers("rectangle", 1)
        require(len(sides) == 2, "a rectangle has two sides")
        pieces = check_tiling(shape, sides[0], sides[1], witness.items("tiling"))
        require(pieces == number, f"the tiling has {pieces} pieces, not {number}")
        _exclude(shape, number - 1, witness, refuted)
        text = f"has order {number}: it tiles {sides[0]} × {sides[1]}, and no rectangle with fewer copies"
    elif status == "unknown":
        number = claim.integer("order_above", 0, MAX_ORDER)
        _exclude(shape, number, witness, refuted)
        text = (
            f"tiles no rectangle with {number} copies or fewer; whether it tiles a larger one is not settled"
        )
    else:
        test = witness.text("test", TESTS)
        key, greatest, search = TESTS[test]
        size, number = witness.integer(key, 1, greatest), 0
        if failure := search(shape, size, 2 * witness.integer("states", 0) + 10_000):
            raise Rejected(failure)
        text = f"tiles no rectangle, by the {test} test ({key}: {size})"
    claim.finish()
    return Verdict(shape, status, number, f"The shape {shape} {text}. {COPIES}")


def witness_cost(witness: Fields) -> float:
    if "strips" in witness:
        return 0.001 + sum(map(replay_cost, witness.each("strips")))
    return 0.001 + 3e-6 * witness.integer("states", 0)


def cost(certificate: Certificate) -> float:
    return witness_cost(certificate.witness)


def check(certificate: Certificate) -> Theorem:
    refuted = set()
    for name in certificate.part_names():
        part = certificate.part(name)
        kinds.prove(part, "tiling")
        require(part.claim.text("shape") == certificate.claim.text("shape"), "a part is for another shape")
        require(not part.claim.flag("tileable"), "a part says that its rectangle is tileable")
        sides = part.claim.integer("rows"), part.claim.integer("cols")
        refuted.add((min(sides), max(sides)))
    return Theorem(settle(certificate.claim, certificate.witness, refuted).statement)
