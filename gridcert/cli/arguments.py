"""Arguments that several commands share."""

import argparse

from gridcert.transfer.grid import WRAPS
from gridcert.transfer.named import FAMILIES, NAMES


def add_rule(parser: argparse.ArgumentParser) -> None:
    names = ", ".join([*NAMES, *(usage.split()[0] for usage in FAMILIES.values())])
    parser.add_argument("rule", metavar="RULE", help=f"a TOML file, or one of: {names}")


def add_wrap(parser: argparse.ArgumentParser) -> None:
    parser.add_argument(
        "--wrap",
        type=str.lower,
        choices=WRAPS,
        default="none",
        help="rows joins the top row to the bottom one, cols the first column to the last; both is a torus",
    )


def add_sides(parser: argparse.ArgumentParser) -> None:
    parser.add_argument("rows", type=int, metavar="ROWS")
    parser.add_argument("cols", type=int, metavar="COLS")
