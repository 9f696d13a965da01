"""Chooses the rules' weights by linear programming, so that the neighbourhoods seen so far are discharged.

A row is a neighbourhood and a column is a rule. The program minimises the weights, and pays dearly for any charge
that is left. Floating point only suggests the weights: they are rounded, and the search then works in integers.
"""

from collections.abc import Sequence
from dataclasses import replace

import highspy
import numpy as np

from gridcert.fourcolour.neighbourhood import Neighbourhood
from gridcert.fourcolour.parts import flows_into, worsen
from gridcert.fourcolour.problem import DEGREES, Charge, Rule
from gridcert.fourcolour.proposals import complexity, propose
from gridcert.fourcolour.search import WORDS
from gridcert.fourcolour.tables import packed
from gridcert.fourcolour.wheel import Wheel

PENALTY = 1000.0
TOLL = 0.5
STARTS = 12
NEW = 25
EPS = 0.02
MU = 0.01
_SLIGHT = 1e-6


class Balance:
    """The neighbourhoods and rules met so far. Weights are in units of the charge of degree 5."""

    def __init__(self, charge: Charge, rules: Sequence[Rule]) -> None:
        self.charge, self.unit = charge, max(1, abs(charge.table[0]))
        self.seen: list[Neighbourhood] = []
        self.rules: list[Rule] = []
        self.boxes: dict[Rule, dict[int, tuple[np.ndarray, np.ndarray]]] = {}
        self.flows = np.zeros((0, 0), np.int8)
        self.weights, self.bounds = np.zeros(0), np.zeros(0)
        self.words, self.degrees = np.zeros((0, WORDS), np.int64), np.zeros(0, np.int64)
        self.margin, self.random = 0.0, np.random.default_rng(0)
        self.add_rules(rules)

    def _table(self, first_row: int, rules: Sequence[Rule]) -> np.ndarray:
        table = np.zeros((len(self.seen) - first_row, len(rules)), np.int8)
        for degree in DEGREES if rules else ():
            rows = self.degrees[first_row:] == degree
            boxes, signs = zip(*(self.boxes[rule][degree] for rule in rules), strict=True)
            columns = np.repeat(np.arange(len(rules)), [len(each) for each in signs])
            table[rows] = flows_into(
                self.words[first_row:][rows],
                np.concatenate(boxes),
                columns,
                np.concatenate(signs),
                len(rules),
            )
        return table

    def add_rules(self, rules: Sequence[Rule]) -> None:
        new = [
            rule
            for rule in dict.fromkeys(replace(rule, weight=1) for rule in rules)
            if rule not in self.boxes
        ]
        for rule in new:
            self.boxes[rule] = {}
            for wheel in map(Wheel, DEGREES):
                signed = [
                    (wheel.turned(box, turn), sign)
                    for sign in (1, -1)
                    for box in wheel.rule_boxes(rule, wheel.counted[0], sign > 0)
                    for turn in range(len(wheel.counted))
                ]
                self.boxes[rule][wheel.degree] = (
                    packed(wheel, [box for box, _ in signed]),
                    np.array([sign for _, sign in signed], np.int8),
                )
        self.flows = np.hstack([self.flows, self._table(0, new)])
        self.rules += new
        self.weights = np.append(self.weights, np.zeros(len(new)))

    def add_neighbourhoods(self, new: Sequence[Neighbourhood]) -> None:
        first = len(self.seen)
        self.seen += new
        self.words = np.vstack([self.words, *(packed(Wheel(seen.degree), [seen.box]) for seen in new)])
        self.degrees = np.append(self.degrees, [seen.degree for seen in new])
        self.bounds = np.append(self.bounds, [self.charge.bound(seen.degree) / self.unit for seen in new])
        self.flows = np.vstack([self.flows, self._table(first, self.rules)])

    def _excess(self) -> np.ndarray:
        used = np.flatnonzero(self.weights)
        return self.flows[:, used] @ self.weights[used] - self.bounds

    def solve(self, proposing: bool, polish: int = 0) -> float:
        """Gives the most charge that is left on a neighbourhood. Rows and columns enter the program as needed."""
        solver = highspy.Highs()
        solver.silent()
        solver.setOptionValue("threads", 1)
        solver.setOptionValue("presolve", "off")
        rows, columns, variables = np.zeros(0, np.int64), np.zeros(0, np.int64), np.zeros(0, np.int64)
        new_columns = np.flatnonzero(self.weights) if proposing else np.arange(len(self.rules))
        excess = self._excess() + self.margin
        new_rows = np.flatnonzero(excess > -_SLIGHT)
        self.its = 0
        discount = EPS / (EPS + self.weights)
        while True:
            self.its += 1
            costs = np.array([complexity(rule, TOLL) for rule in self.rules])
            costs[: len(discount)] *= discount
            variables = np.append(variables, solver.getNumCol() + np.arange(len(new_columns)))
            _add_columns(
                solver, costs[new_columns], self.flows[np.ix_(rows, new_columns)].T, np.arange(len(rows))
            )
            columns = np.append(columns, new_columns)
            _add_rows(
                solver, self.bounds[new_rows] - self.margin, self.flows[np.ix_(new_rows, columns)], variables
            )
            _add_columns(
                solver,
                np.full(len(new_rows), PENALTY),
                -np.eye(len(new_rows), dtype=np.int8),
                len(rows) + np.arange(len(new_rows)),
            )
            _add_columns(
                solver,
                np.full(len(new_rows), MU),
                -np.eye(len(new_rows), dtype=np.int8),
                len(rows) + np.arange(len(new_rows)),
                self.margin,
            )
            rows = np.append(rows, new_rows)
            solver.run()
            solution = solver.getSolution()
            self.weights[columns] = np.array(solution.col_value)[variables]
            self.weights[self.weights < _SLIGHT] = 0
            excess = self._excess() + self.margin
            worst = float(excess.max(initial=0)) - self.margin
            excess[rows] = 0
            new_rows = np.argsort(-excess, kind="stable")[: min(300, int(np.sum(excess > _SLIGHT)))]
            new_columns = columns[:0]
            if len(new_rows):
                continue
            if not proposing:
                return worst
            if worst < _SLIGHT:
                if polish <= 0:
                    return worst
                polish -= 1
            prices = -np.array(solution.row_dual)
            priced = np.flatnonzero(prices > _SLIGHT)
            offers = propose({self.seen[rows[at]]: prices[at] for at in priced}, TOLL, STARTS)
            self.add_rules([rule for gain, rule in offers[:NEW] if gain > 1.01])
            costs = np.array([complexity(rule, TOLL) for rule in self.rules])
            costs[: len(discount)] *= discount
            gains = -(prices[priced] @ self.flows[rows[priced]]) / costs
            gains[columns] = 0
            new_columns = np.argsort(-gains, kind="stable")[: min(2 * NEW, int(np.sum(gains > 1.01)))]
            if not len(new_columns):
                return worst

    def hunt(self, ring: int, failed: np.ndarray, walks: int, steps: int) -> list[Neighbourhood]:
        """Neighbourhoods with too much charge and no likely part, by random walks from the tightest known."""
        found, used, excess = {}, np.flatnonzero(self.weights), self._excess()
        self.top = {}
        for degree in DEGREES if len(used) else ():
            rows = np.flatnonzero(self.degrees == degree)
            wheel = Wheel(degree)
            boxes, signs = zip(*(self.boxes[self.rules[column]][degree] for column in used), strict=True)
            weights = np.concatenate(
                [each * weight for each, weight in zip(signs, self.weights[used], strict=True)]
            )
            table = np.ascontiguousarray(np.concatenate(boxes).T)
            tight = rows[np.argsort(-excess[rows] + self.random.random(len(rows)) * 0.15)[:walks]]
            starts = [self.seen[row].least() for row in tight[: walks * 3 // 4]]
            starts += [np.array([9] * wheel.hub + [degree]) for _ in range(walks // 4)]
            bound = self.charge.bound(degree) / self.unit
            for start in starts:
                over = (
                    worsen(start, table, weights, ring, failed, steps, int(self.random.integers(1 << 62)))
                    - bound
                )
                if over > _SLIGHT:
                    found[Neighbourhood.exactly(start)] = over
                    self.top[degree] = (
                        self.top.get(degree, (0, 0))[0] + 1,
                        max(self.top.get(degree, (0, 0))[1], round(over, 2)),
                    )
        return list(found)

    def rounded(self, scale: int) -> list[Rule]:
        weights = np.rint(self.weights * scale * self.unit).astype(int).tolist()
        return [
            replace(rule, weight=weight) for rule, weight in zip(self.rules, weights, strict=True) if weight
        ]


def _sparse(table: np.ndarray, names: np.ndarray) -> tuple[int, np.ndarray, np.ndarray, np.ndarray]:
    lines, places = np.nonzero(table)
    starts = np.searchsorted(lines, np.arange(len(table)))
    return (
        len(lines),
        starts.astype(np.int32),
        names[places].astype(np.int32),
        table[lines, places].astype(float),
    )


def _add_columns(
    solver: highspy.Highs, costs: np.ndarray, table: np.ndarray, rows: np.ndarray, most: float = np.inf
) -> None:
    solver.addCols(len(costs), costs, np.zeros(len(costs)), np.full(len(costs), most), *_sparse(table, rows))


def _add_rows(solver: highspy.Highs, bounds: np.ndarray, table: np.ndarray, columns: np.ndarray) -> None:
    solver.addRows(len(bounds), np.full(len(bounds), -np.inf), bounds, *_sparse(table, columns))
