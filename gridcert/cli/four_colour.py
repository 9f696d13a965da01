"""gridcert theorem four-colour"""

import argparse

from gridcert.answer import Answer


def add_third_party(parser: "argparse._ActionsContainer") -> None:
    parser.add_argument(
        "--third-party",
        action="store_true",
        help="mark the certificate as holding others' data (automatic for the published lists)",
    )


def configure(parser: argparse.ArgumentParser) -> None:
    group = parser.add_argument_group("when RULE is four-colour")
    option = group.add_argument
    option("--data", metavar="FOLDER", help="the published data (default: $GRIDCERT_FOURCOLOUR_DATA)")
    option("--configurations", metavar="FILE", help="use these, not RSST's")
    option("--rules", metavar="FILE", help="use these, not RSST's")
    option("--no-ranks", action="store_true", help="leave out the rounds: a smaller file, a slower check")
    option("--kempe", action="store_true", help="show instead that Kempe's proof fails on the Errera graph")
    add_third_party(group)


def run(args: argparse.Namespace) -> Answer:
    from gridcert.fourcolour.api import four_colour_theorem, kempe_fails

    if args.kempe:
        return kempe_fails()
    return four_colour_theorem(
        args.configurations, args.rules, data=args.data, ranks=not args.no_ranks, third_party=args.third_party
    )
