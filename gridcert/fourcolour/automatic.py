"""Changes a problem until it closes: new weights, new rules, or more configurations.

Each round runs the search, and learns from the neighbourhoods that it leaves undischarged.
"""

from collections.abc import Sequence
from dataclasses import dataclass, replace

from gridcert import machine
from gridcert.errors import InputError
from gridcert.fourcolour.configuration import MAX_RING
from gridcert.fourcolour.discharging import Discard, explore
from gridcert.fourcolour.growth import Grower
from gridcert.fourcolour.problem import Problem

_SAMPLE = 100


@dataclass(frozen=True)
class Freedom:
    weights: bool = False
    propose: bool = False
    grow: int | None = None  # the largest ring of a new configuration
    rounds: int = 200

    def __post_init__(self) -> None:
        if self.grow is not None and not 6 <= self.grow <= MAX_RING:
            raise InputError(f"new configurations have a ring of 6 to {MAX_RING}, not {self.grow}")
        if self.rounds < 1:
            raise InputError(f"the number of rounds must be at least 1, not {self.rounds}")

    @property
    def is_any(self) -> bool:
        return self.weights or self.propose or self.grow is not None


def improve(problem: Problem, degrees: Sequence[int], freedom: Freedom, discard: Discard | None) -> Problem:
    from gridcert.fourcolour.weights import Balance

    grower = Grower(freedom.grow) if freedom.grow else None
    balance = Balance(problem.charge, problem.rules) if freedom.weights or freedom.propose else None
    if balance:
        problem = replace(problem, rules=())
    progress = machine.Progress("automatic discharging")
    for number in range(freedom.rounds):
        left = [
            seen for degree in degrees for seen in explore(problem, degree, _SAMPLE, discard).undischarged
        ]
        progress.update(
            f"round {number + 1}, {len(problem.rules)} rules, {len(problem.configurations)} configurations {len(left)}"
        )
        if not left:
            break
        if grower:
            found, left = grower.examine(left)
            problem = replace(problem, configurations=(*problem.configurations, *found))
        if balance and left:
            balance.add_neighbourhoods(left)
            if balance.solve(freedom.propose) > 1e-6:
                break
            problem = replace(problem, rules=tuple(balance.rounded(12)), charge=balance.charge.times(12))
    return problem
