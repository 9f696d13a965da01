"""One column as a transducer: it reads the previous column's letters and writes its own, a cell late."""

from collections.abc import Iterator
from dataclasses import dataclass
from functools import cache, cached_property

import numpy as np

from gridcert.transfer.automaton import Automaton
from gridcert.transfer.cells import Cells, State, feed

# The pending cell, and with wrapped rows the first cell's class and the guess of the last cell's.
Pending = tuple[State, int, int]


@dataclass(frozen=True)
class Transducer:
    """Moves sorted by (state, letter read). State 0 starts a column, and its moves write nothing.

    `last[state]` is the letter written when the column ends there, or -1.
    """

    letters: int
    state: np.ndarray
    reads: np.ndarray
    label: np.ndarray
    writes: np.ndarray
    following: np.ndarray
    last: np.ndarray

    @staticmethod
    def of(letters: int, moves: list[tuple[int, int, int, int, int]], last: list[int]) -> "Transducer":
        state, reads, label, writes, following = np.array(sorted(moves), np.int64).reshape(-1, 5).T
        return Transducer(letters, state, reads, label, writes, following, np.array(last))

    def moves_from(self, states: np.ndarray, letters: np.ndarray) -> tuple[np.ndarray, np.ndarray]:
        """Every pair (index into the arguments, move)."""
        return matches(self.state * self.letters + self.reads, states * self.letters + letters)


def matches(sorted_keys: np.ndarray, wanted: np.ndarray) -> tuple[np.ndarray, np.ndarray]:
    """Every pair (i, j) with wanted[i] == sorted_keys[j], in order."""
    low = np.searchsorted(sorted_keys, wanted)
    sizes = np.searchsorted(sorted_keys, wanted, side="right") - low
    asker = np.repeat(np.arange(len(wanted)), sizes)
    return asker, np.arange(len(asker)) + (low - np.cumsum(sizes) + sizes)[asker]


class Columns:
    """The transducers and automata of one rule or half, by the colour of a column's first cell.

    With `trimmed`, profiles that can neither end the grid nor be followed by a column are left out. Both
    ends of a column that is no cycle receive the class `edge`.
    """

    def __init__(self, cells: Cells, cyclic: bool, trimmed: bool, edge: int) -> None:
        self.cells, self.cyclic, self.trimmed, self.edge = cells, cyclic, trimmed, edge
        colours = range(cells.colour_count)
        self.letters = [letter for colour in colours for letter in cells.states(colour, 1)]
        self.blank = len(self.letters)  # left of the first column
        self._number = {letter: number for number, letter in enumerate(self.letters)}
        width = self.blank + 1
        self.transducers = [self._transducer(colour) for colour in colours]
        self.automata = [self._automaton(colour, trimmed) for colour in colours]
        self.blanks = Automaton(np.array([[-1] * self.blank + [0]]), np.array([True]))
        closed = [number for number, letter in enumerate(self.letters) if letter.takes(0)]
        moves = [(state, letter, -1, self.blank, 1) for state in (0, 1) for letter in closed]
        self.closing = Transducer.of(width, moves, [-1, self.blank])

    @cached_property
    def seam(self) -> Transducer:
        """Reads a profile, and writes each one that fits it from the right."""
        numbered = list(enumerate(self.letters))
        fitting = [
            (read, written)
            for read, left in numbered
            for written, right in numbered
            if right.colour == self.cells.other(left.colour)
            and left.takes(right.emits)
            and right.takes(left.emits)
        ]
        held = range(-1, self.blank)  # state s + 1 holds the letter s
        moves = [(letter + 1, read, -1, letter, written + 1) for letter in held for read, written in fitting]
        return Transducer.of(self.blank + 1, moves, list(held))

    def _placements(self, colour: int, above: int) -> Iterator[tuple[int, int, State]]:
        """(letter to the left, label, new pending cell)."""
        cells = self.cells
        for label in cells.labels_of(colour):
            lefts = [(self.blank, 0)] + [
                (number, letter.emits)
                for number, letter in enumerate(self.letters)
                if letter.colour == cells.other(colour) and letter.takes(cells.classes[label])
            ]
            for number, emission in lefts:
                if placed := feed(cells.fresh[label], above, emission):
                    yield number, label, placed

    def _transducer(self, colour: int) -> Transducer:
        cells = self.cells
        number: dict[Pending, int] = {}
        queue: list[Pending] = []

        def numbered(pending: Pending) -> int:
            if pending not in number:
                queue.append(pending)
                number[pending] = len(queue)
            return number[pending]

        moves, last = [], [-1]
        for guess in cells.real_neighbours(colour) if self.cyclic else [self.edge]:
            for left, label, placed in self._placements(colour, guess):
                first = placed.emits if self.cyclic else self.edge
                moves.append((0, left, label, -1, numbered((placed, first, guess))))
        for pending in queue:
            cell, first, guess = pending
            for left, label, placed in self._placements(cells.other(cell.colour), cell.emits):
                if written := feed(cell, placed.emits):
                    following = numbered((placed, first, guess))
                    moves.append((number[pending], left, label, self._number[written], following))
            may_end = not self.cyclic or (cell.emits == guess and cell.colour == cells.other(colour))
            written = feed(cell, first) if may_end and first in cells.possible(cell.colour) else None
            last.append(self._number[written] if written else -1)
        return Transducer.of(self.blank + 1, moves, last)

    def _automaton(self, colour: int, trimmed: bool) -> Automaton:
        """Reads every profile that can occur. It is closed under reversal, so it serves both directions."""
        cells = self.cells

        def beyond(end: int) -> list[int]:
            return cells.real_neighbours(end) if self.cyclic else [self.edge]

        @cache
        def placed(colour: int, above: int) -> frozenset[State]:
            return frozenset(cell for _, _, cell in self._placements(colour, above))

        @cache
        def written(cell: State, letter: int) -> frozenset[State | None]:
            """The next pending cells once `cell` is written as the letter; None if the column may end."""
            wanted, below = self.letters[letter], cells.other(cell.colour)
            after: set[State | None] = {c for c in placed(below, cell.emits) if feed(cell, c.emits) == wanted}
            return frozenset(after | {None for edge in beyond(cell.colour) if feed(cell, edge) == wanted})

        @cache
        def beside(cell: State | None, letter: int) -> frozenset[State]:
            """The pending cells of a following column, next to the letter; None is above its first cell."""
            own = cells.other(self.letters[letter].colour)
            return frozenset(
                new
                for above in ([cell.emits] if cell else beyond(own))
                for left, _, new in self._placements(own, above)
                if left == letter and (cell is None or feed(cell, new.emits))
            )

        Node = tuple[frozenset[State | None], frozenset[State | None], bool]

        def follow(node: Node, letter: int) -> Node | None:
            own, following, closed = node
            if letter == self.blank:
                return None
            own = frozenset(after for cell in own if cell for after in written(cell, letter))
            if own and trimmed:
                following = frozenset(new for cell in following for new in beside(cell, letter))
                closed = closed and self.letters[letter].takes(0)
            return (own, following, closed) if own and (following or closed) else None

        def accepts(node: Node) -> bool:
            own, following, closed = node
            ends = (feed(cell, edge) for cell in following if cell for edge in beyond(cell.colour))
            return None in own and (closed or any(ends))

        firsts = frozenset(cell for above in beyond(colour) for cell in placed(colour, above))
        start: Node = (firsts, frozenset([None]), True)
        return Automaton.explore(start, self.blank + 1, follow, accepts)


_known_columns = cache(Columns)


def columns_of(cells: Cells, cyclic: bool = False, trimmed: bool = False, edge: int = 0) -> Columns:
    return _known_columns(cells, cyclic, trimmed, edge)


def profile_estimate(cells: Cells, height: int, cyclic: bool = False) -> float:
    return columns_of(cells, cyclic).automata[0].estimate(height)
