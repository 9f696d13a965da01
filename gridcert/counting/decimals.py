"""Decimal bounds, rounded outwards. Roots are taken in FLINT's balls."""

from fractions import Fraction
from math import ceil, floor
from typing import Literal

from flint import arb, ctx, fmpq

Side = Literal["lower", "upper"]
SIDES: tuple[Side, Side] = ("lower", "upper")


def rounded(value: Fraction, places: int, side: Side) -> str:
    units = max(0, (floor if side == "lower" else ceil)(value * 10**places))
    whole, rest = divmod(units, 10**places)
    return f"{whole}.{rest:0{places}}".rstrip("0").rstrip(".")


def end_of(ball: arb, side: Side) -> Fraction:
    middle, radius = (
        Fraction(int(m)) * Fraction(2) ** int(e) for m, e in (ball.mid().man_exp(), ball.rad().man_exp())
    )
    return middle - radius if side == "lower" else middle + radius


def rounded_root(value: Fraction, degree: int, places: int, side: Side) -> str:
    if degree == 1 or value in (0, 1):
        return rounded(value, places, side)
    with ctx.workprec(4 * places + 128):
        ball = arb(fmpq(value.numerator, value.denominator)).root(degree)
        return rounded(end_of(ball, side), places, side)


def places_for(width: Fraction) -> int:
    """The fewest decimal places, and at least one, whose unit is at most that width."""
    return len(str(ceil(1 / width) - 1))
