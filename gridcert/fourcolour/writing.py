"""Writes configurations and whole problems, in the formats that `formats` reads."""

from collections.abc import Sequence

from gridcert.fourcolour.configuration import Configuration
from gridcert.fourcolour.formats import THIRD_PARTY
from gridcert.fourcolour.problem import Charge, Pattern, Problem, range_text


def conf_text(configurations: Sequence[Configuration]) -> str:
    """RSST's `.conf` format, with zeros for the coordinates."""
    lines = [THIRD_PARTY] * any(each.third_party for each in configurations)
    for each in configurations:
        size, (extendable, consistent) = len(each.rotations), each.header or (0, 0)
        lines += [each.name or "unnamed", f"{size} {each.ring} {extendable} {consistent}"]
        rows = [[len(each.contract), *(end for edge in each.contract for end in edge)]]
        rows += [[vertex, len(around), *around] for vertex, around in enumerate(each.rotations, 1)]
        rows += [[0] * min(8, size - done) for done in range(0, size, 8)]
        lines += [" ".join(map(str, row)) for row in rows] + [""]
    return "\n".join(lines) + "\n"


def problem_text(problem: Problem) -> str:
    """The readable format."""

    def drawn(pattern: Pattern) -> list[str]:
        return [
            f"  v{index} {range_text(low, high)}" + (" on v{} v{}".format(*parents) if parents else "")
            for index, (low, high, *parents) in enumerate(pattern)
        ]

    charge = problem.charge
    numbers = charge.table[:1] if charge == Charge.euler(charge.table[0]) else (*charge.table, charge.slope)
    lines = [THIRD_PARTY] * problem.third_party + ["charge " + " ".join(map(str, numbers))]
    for rule in problem.rules:
        lines += [f"rule {rule.weight}" + " mirrored" * rule.mirrored, *drawn(rule.pattern)]
    for pattern in problem.patterns:
        lines += ["pattern", *drawn(pattern)]
    for each in problem.configurations:
        lines.append(f"configuration {each.name}")
        for vertex, around in each.inner.items():
            others = "".join(f" v{other - each.ring}" for other in around if other > each.ring)
            lines.append(f"  v{vertex - each.ring} {len(around)}:{others}")
    return "\n".join(lines) + "\n"
