"""Times tilings and refutations beside OR-Tools CP-SAT, and then orders and the census, in this process.

python benchmarks/polyomino.py [--threads N] [--census CELLS] [--no-peer]
"""

import argparse
import time
from collections.abc import Callable
from functools import partial
from typing import TypeVar

from gridcert import machine
from gridcert.polyomino.api import census, order, tile
from gridcert.polyomino.reading import read_shape
from gridcert.polyomino.warm import warm_up

Result = TypeVar("Result")

RECTANGLES = (("XXXXX/.XX..", 19, 28), ("XXXXX/.X...", 23, 24), ("XXXXX/.X...", 22, 24))
ORDERS = ("XXXXX/.XX..", "XXXXX/.X...", "XXXX/XXXX/.X../.X..", "XXXX./XXXXX/X....", "XXXXXX/.X....")


def timed(work: Callable[[], Result]) -> tuple[Result, float]:
    began = time.perf_counter()
    return work(), time.perf_counter() - began


def cp_sat(shape: str, rows: int, cols: int) -> tuple[bool, float]:
    """Whether the rectangle tiles, and the seconds of the solver alone."""
    from ortools.sat.python import cp_model

    model = cp_model.CpModel()
    covering: list[list[cp_model.IntVar]] = [[] for _ in range(rows * cols)]
    for placement in read_shape(shape).placements(rows, cols).tolist():
        used = model.new_bool_var("")
        for cell in placement:
            covering[cell].append(used)
    for variables in covering:
        model.add_exactly_one(variables)
    solver = cp_model.CpSolver()
    solver.parameters.linearization_level = 0
    solver.parameters.num_workers = machine.threads()
    status, seconds = timed(partial(solver.solve, model))
    return status != cp_model.INFEASIBLE, seconds


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--threads", type=int)
    parser.add_argument("--census", type=int, default=16, metavar="CELLS", help="0 leaves it out")
    parser.add_argument("--no-peer", action="store_true", help="leave out CP-SAT")
    args = parser.parse_args()
    machine.use_threads(args.threads)
    warm_up()
    for shape, rows, cols in RECTANGLES:
        answer, seconds = timed(partial(tile, shape, rows, cols))
        line = f"tile {shape} {rows} {cols}: {'yes' if answer.tileable else 'no'}, {seconds:.2f} s"
        if not args.no_peer:
            tileable, peer_seconds = cp_sat(shape, rows, cols)
            if tileable != answer.tileable:
                raise SystemExit(f"CP-SAT disagrees: {line}")
            line += f"; CP-SAT {peer_seconds:.2f} s, {peer_seconds / seconds:.1f} times as long"
        print(line, flush=True)
    for shape in ORDERS:
        found, seconds = timed(partial(order, shape))
        print(f"order {shape}: {found.order or found.status}, {seconds:.2f} s", flush=True)
    if args.census:
        counted, seconds = timed(partial(census, args.census))
        print(f"census {args.census}: {sum(counted.orders.values())} rectifiable, {seconds:.1f} s")


if __name__ == "__main__":
    main()
