"""Formulas and proofs as the text that other solvers and checkers read."""

from collections.abc import Iterable, Sequence

Clauses = Sequence[Sequence[int]]


def variable_count(clauses: Clauses) -> int:
    return max((abs(literal) for clause in clauses for literal in clause), default=0)


def dimacs(clauses: Clauses) -> str:
    lines = (" ".join(map(str, [*clause, 0])) + "\n" for clause in clauses)
    return f"p cnf {variable_count(clauses)} {len(clauses)}\n" + "".join(lines)


def lrat(lemmas: Iterable[tuple[int, Sequence[int], Sequence[int]]]) -> str:
    """Each lemma is its number, its literals and its hints: see docs/certificates/lrat.md."""
    return "".join(
        " ".join(map(str, [number, *literals, 0, *hints, 0])) + "\n" for number, literals, hints in lemmas
    )
