"""Tables of lower and upper bounds by residue, as a theorem states them."""

from collections import defaultdict
from dataclasses import dataclass
from fractions import Fraction
from math import ceil, lcm
from typing import Any

from gridcert.domination.closed_form import Written, best_floor, one_of, piecewise, plus, quotient, words
from gridcert.domination.pumping import Polynomial
from gridcert.domination.sequence import Sequence

Table = dict[tuple[int, int], Polynomial | None]


def loss_polynomial(loss: dict[str, Any], row: int, col: int) -> Polynomial:
    """The bound of a `loss` claim about grids, or cylinders whose columns wrap, for sizes of these
    residues.
    """
    area, side, rim, constant = (Fraction(loss[key]) for key in ("area", "side", "rim", "constant"))
    if not (residues := loss["residues"]):
        return Polynomial(area, side, side + rim, constant)
    row, col = row % len(residues["constants"]), col % residues["period"]
    constant = Fraction(residues["constants"][row][col])
    if loss["wrap"] == "none":
        return Polynomial(area, side, side, constant)
    return Polynomial(area, Fraction(residues["slopes"][col]), rim, constant)


@dataclass(frozen=True)
class Bounds:
    row_period: int
    col_period: int
    lower: Table
    upper: Table

    @staticmethod
    def of(loss: dict[str, Any], construction: dict[str, Any]) -> "Bounds":
        own = loss["residues"]["constants"] if loss["residues"] else [[loss["constant"]]]
        down, across = lcm(construction["row_period"], len(own)), lcm(construction["col_period"], len(own[0]))
        lower: Table = {}
        upper: Table = {}
        for row in range(down):
            for col in range(across):
                bound = loss_polynomial(loss, row, col)
                base = bound(row, col)
                steps = (bound(row + i, col + j) - base for i in (0, down) for j in (0, across))
                whole = all(step.denominator == 1 for step in steps)
                lower[row, col] = bound._replace(constant=bound.constant + (ceil(base) - base) * whole)
                entry = construction["upper"][row % construction["row_period"]][
                    col % construction["col_period"]
                ]
                upper[row, col] = entry and Polynomial.of_claim(entry)
        return Bounds(down, across, lower, upper)

    @staticmethod
    def of_claim(claim: dict[str, Any]) -> "Bounds":
        return Bounds(
            claim["row_period"], claim["col_period"], table_of(claim["lower"]), table_of(claim["upper"])
        )

    @property
    def exact(self) -> bool:
        return self.lower == self.upper

    def gaps(self) -> Table:
        return {
            key: low and high and Polynomial(*(above - below for above, below in zip(high, low, strict=True)))
            for (key, low), high in zip(self.lower.items(), self.upper.values(), strict=True)
        }

    def as_claim(self) -> dict[str, Any]:
        def rows(table: Table) -> list[list[Any]]:
            return [
                [(p := table[r, c]) and p.as_claim() for c in range(self.col_period)]
                for r in range(self.row_period)
            ]

        periods = {"row_period": self.row_period, "col_period": self.col_period}
        return {**periods, "lower": rows(self.lower), "upper": rows(self.upper), "exact": self.exact}

    def gives(self, rows: int, sequence: Sequence) -> bool:
        """Whether the lower table is this height's value for all m ≥ rows."""
        widths = range(rows, max(rows, sequence.start) + 2 * lcm(sequence.period, self.col_period))
        bounds = (self.lower[rows % self.row_period, m % self.col_period] for m in widths)
        return all(bound and bound(rows, m) == sequence(m) for bound, m in zip(bounds, widths, strict=True))


def table_of(rows: list[list[Any]]) -> Table:
    return {
        (r, c): entry and Polynomial.of_claim(entry)
        for r, row in enumerate(rows)
        for c, entry in enumerate(row)
    }


def mean_rank(table: Table) -> tuple[Fraction, ...]:
    """Orders tables: by the share of missing entries, then by their mean size on large squares."""
    ranks = [entry.rank() for entry in table.values() if entry]
    return 1 - Fraction(len(ranks), len(table)), *(
        sum(part, Fraction(0)) / len(ranks) for part in zip(*ranks, strict=True)
    )


def written(polynomial: Polynomial, floor: bool = False) -> Written:
    area, per_row, per_col, constant = polynomial
    if area and per_row == per_col and per_row and (shift := per_row / area).denominator == 1:
        terms, constant = (
            [(area, f"(n{plus(int(shift))})(m{plus(int(shift))})".replace(" ", ""))],
            constant - area * shift**2,
        )
    else:
        sides = [(per_row, "(n+m)")] if per_row == per_col else [(per_row, "n"), (per_col, "m")]
        terms = [(area, "nm"), *sides]
    outside = int(constant) if constant.denominator == 1 and any(f.denominator > 1 for f, _ in terms) else 0
    return quotient([*terms, (constant - outside, "")], floor) + plus(outside)


def written_table(table: Table, name: str, relation: str) -> Written:
    """One floor for each group of classes that differ only in their constants, where those are
    whole on the class.
    """
    down, across = (1 + max(key[axis] for key in table) for axis in (0, 1))
    groups: dict[Any, dict[tuple[int, int], Polynomial]] = defaultdict(dict)
    classes: dict[Written, list[tuple[int, int]]] = defaultdict(list)
    for (row, col), entry in table.items():
        if entry is None:
            classes[words("no bound")].append((row, col))
        elif all(entry(row + i, col + j).denominator == 1 for i in (0, down) for j in (0, across)):
            groups[entry[:3]][row, col] = entry
        else:
            classes[written(entry)].append((row, col))
    for terms, entries in groups.items():
        if len({entry.constant for entry in entries.values()}) == 1:
            classes[written(next(iter(entries.values())))] += entries
            continue
        points = [(entry(*key) - entry.constant, int(entry(*key))) for key, entry in entries.items()]
        constant = best_floor(points, lcm(*(term.denominator for term in terms)))
        for key, (x, y) in zip(entries, points, strict=True):
            classes[written(Polynomial(*terms, constant + y - (x + constant) // 1), floor=True)].append(key)  # type: ignore[call-arg]

    def condition(keys: list[tuple[int, int]]) -> Written:
        if len(cols := sorted({col for _, col in keys})) * down == len(keys):
            return one_of(Written(f"m mod {across}", rf"m \bmod {across}"), list(map(str, cols)))
        subject = Written(f"(n mod {down}, m mod {across})", rf"(n \bmod {down}, m \bmod {across})")
        return one_of(subject, [f"({row},{col})" for row, col in sorted(keys)])

    *others, commonest = sorted(classes, key=lambda form: len(classes[form]))
    return piecewise(
        name, [*((form, condition(classes[form])) for form in others), (commonest, None)], relation
    )
