"""CaDiCaL, through python-sat."""

from dataclasses import dataclass

from pysat.solvers import Solver

from gridcert.sat.formats import Clauses


@dataclass(frozen=True)
class Outcome:
    """The true variables of a model, or an LRAT refutation. Neither, if the conflicts ran out."""

    model: frozenset[int] | None = None
    proof: str | None = None


def solve(clauses: Clauses, *, max_conflicts: int | None = None) -> Outcome:
    """Decide a formula. In the proof, the clauses have the numbers 1, 2, ... in the order given."""
    steps: list[str] = []
    if all(len(clause) for clause in clauses):
        with Solver("cadical195", with_proof=True) as solver:
            for clause in clauses:
                solver.add_clause([int(literal) for literal in clause])
            if max_conflicts is not None:
                solver.conf_budget(max_conflicts)
            satisfiable = solver.solve() if max_conflicts is None else solver.solve_limited()
            if satisfiable is None:
                return Outcome()
            if satisfiable:
                return Outcome(model=frozenset(v for v in solver.get_model() if v > 0))
            steps = solver.get_proof()
    from gridcert.sat.hints import add_hints

    return Outcome(proof=add_hints(clauses, steps))
