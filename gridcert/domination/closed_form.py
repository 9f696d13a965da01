"""Writes sequences and polynomials as a mathematician would, in text and in LaTeX."""

from collections import Counter, defaultdict
from dataclasses import dataclass
from fractions import Fraction
from math import lcm

from gridcert.domination.sequence import Sequence


@dataclass(frozen=True)
class Written:
    text: str
    latex: str

    def __add__(self, other: "Written | str") -> "Written":
        text, latex = (other, other) if isinstance(other, str) else (other.text, other.latex)
        return Written(self.text + text, self.latex + latex)


def words(text: str) -> Written:
    return Written(text, rf"\text{{{text}}}")


def _sum(terms: list[tuple[int, str]]) -> str:
    parts = [
        f"{'-' if factor < 0 else '+'} {abs(factor) if abs(factor) != 1 or not name else ''}{name}"
        for factor, name in terms
        if factor
    ]
    return (
        " ".join(parts).removeprefix("+ ").replace("- ", "-", int(bool(parts) and parts[0][0] == "-")) or "0"
    )


def quotient(terms: list[tuple[Fraction, str]], floor: bool = False) -> Written:
    """A sum of multiples of names over one denominator; the name "" is for the constant."""
    below = lcm(*(factor.denominator for factor, _ in terms))
    above = _sum([(int(factor * below), name) for factor, name in terms])
    if below == 1:
        return Written(above, above)
    several = sum(1 for factor, _ in terms if factor) > 1
    plain = Written(f"({above})/{below}" if several else f"{above}/{below}", rf"\frac{{{above}}}{{{below}}}")
    return Written(f"⌊{plain.text}⌋", rf"\left\lfloor {plain.latex} \right\rfloor") if floor else plain


def plus(amount: int) -> str:
    return f" {'-' if amount < 0 else '+'} {abs(amount)}" if amount else ""


def one_of(subject: Written, items: list[str]) -> Written:
    if len(items) == 1:
        return subject + f" = {items[0]}"
    return subject + Written(f" ∈ {{{', '.join(items)}}}", rf" \in \{{{', '.join(items)}\}}")


def piecewise(name: str, cases: list[tuple[Written, Written | None]], relation: str = "=") -> Written:
    """The first case that applies holds; the condition None means otherwise."""
    sign = {"=": "=", "≤": r"\le", "≥": r"\ge"}[relation]
    if len(cases) == 1:
        return Written(f"{name} {relation} ", f"{name} {sign} ") + cases[0][0]
    width = max(len(value.text) for value, _ in cases)
    conditions = [words("otherwise") if when is None else words("if ") + when for _, when in cases]
    pairs = list(zip((value for value, _ in cases), conditions, strict=True))
    text = "\n".join(f"  {value.text:<{width}}  {when.text}" for value, when in pairs)
    latex = r" \\ ".join(f"{value.latex} & {when.latex}" for value, when in pairs)
    return Written(f"{name} {relation}\n{text}", rf"{name} {sign} \begin{{cases}} {latex} \end{{cases}}")


def best_floor(values: list[tuple[Fraction, int]], below: int) -> Fraction:
    """The constant c, a multiple of 1/below, for which ⌊x + c⌋ = y for the most pairs (x, y)."""
    votes = Counter(y - x + Fraction(step, below) for x, y in values for step in range(below))
    return min(votes, key=lambda c: (-votes[c], c.denominator != 1, abs(c)))


def closed_form(sequence: Sequence, name: str) -> Written:
    """The exceptions first, then the residue classes, the largest of them last."""
    period, none = sequence.period, words("no labelling")
    first = range(sequence.start, sequence.start + period)
    by_slope: dict[Fraction, list[tuple[int, int]]] = defaultdict(list)
    for m, gain in zip(first, sequence.increments, strict=True):
        if (value := sequence(m)) is not None and gain is not None:
            by_slope[Fraction(gain, period)].append((m, value))
    written = dict.fromkeys((m % period for m in first), none)
    line: dict[int, tuple[Fraction, Fraction]] = {}
    for slope, points in by_slope.items():
        constant = best_floor([(slope * m, value) for m, value in points], slope.denominator)
        whole = int(constant) if constant.denominator == 1 and slope.denominator > 1 else 0
        for m, value in points:
            extra = value - (slope * m + constant) // 1
            line[m % period] = slope, constant + extra
            if slope.denominator == 1:
                written[m % period] = quotient([(slope, "m"), (constant + extra, "")])
            else:
                written[m % period] = quotient([(slope, "m"), (constant - whole, "")], True) + plus(
                    whole + extra
                )
    cases: list[tuple[Written, Written | None]] = []
    for m in range(1, sequence.start):
        slope, constant = line.get(m % period, (Fraction(0), Fraction(0)))
        if (value := sequence(m)) != ((slope * m + constant) // 1 if m % period in line else None):
            cases.append(
                (none if value is None else Written(str(value), str(value)), Written(f"m = {m}", f"m = {m}"))
            )
    classes: dict[Written, list[str]] = defaultdict(list)
    for residue in range(period):
        classes[written[residue]].append(str(residue))
    *others, commonest = sorted(classes, key=lambda form: len(classes[form]))
    modulo = Written(f"m mod {period}", rf"m \bmod {period}")
    return piecewise(
        name, [*cases, *((form, one_of(modulo, classes[form])) for form in others), (commonest, None)]
    )
