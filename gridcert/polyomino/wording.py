"""The answers of this area in words and tables, for the terminal."""

import textwrap
from collections import Counter
from typing import Any

Fields = dict[str, Any]

COPIES = "Copies may be turned and mirrored."
_ORDER_CLASSES = ((0, 10), (10, 100), (100, 300), (300, 10**9))


def _table(columns: dict[str, Any]) -> str:
    widths = [max(len(name), len(str(value))) for name, value in columns.items()]
    rows = (columns.keys(), columns.values())
    return "\n".join("  ".join(f"{x:>{width}}" for x, width in zip(row, widths, strict=True)) for row in rows)


def _colouring(claim: Fields, witness: Fields) -> str:
    weights, modulus, each = witness["weights"], witness["modulus"], witness["each"]
    if weights == [[1]]:
        return "No copy fits in it."
    rows, cols, p, q = claim["rows"], claim["cols"], len(weights), len(weights[0])
    pieces = rows * cols // claim["shape"].count("X")
    total = sum(
        weights[i][j] * len(range(i, rows, p)) * len(range(j, cols, q)) for i in range(p) for j in range(q)
    )
    size = max(len(str(weight)) for row in weights for weight in row)
    pattern = "\n".join("    " + " ".join(f"{weight:{size}}" for weight in row) for row in weights)
    if modulus:
        reason = (
            f"Every copy weighs {each} modulo {modulus}, so {pieces} weigh {pieces * each % modulus}. "
            f"But the rectangle weighs {total}, which is {total % modulus} modulo {modulus}."
        )
    else:
        reason = f"Every copy weighs at most {each}, so {pieces} fall short of the rectangle's {total}."
    return f"Weigh the cells by repeating this pattern from the top left corner:\n{pattern}\n{reason}"


def tiling_text(claim: Fields, witness: Fields) -> str:
    shape, cells = claim["shape"], claim["shape"].count("X")
    rectangle, area = f"{claim['rows']} × {claim['cols']}", claim["rows"] * claim["cols"]
    if claim["tileable"]:
        return (
            f"{shape} tiles {rectangle}, with {area // cells} cop{'y' if area == cells else 'ies'}. {COPIES}"
        )
    if witness["proof"] == "area":
        reason = f"Its {cells} cells do not divide the area, {area}."
    elif witness["proof"] == "colouring":
        reason = _colouring(claim, witness)
    elif witness["proof"] == "frontier":
        reason = (
            f"No two halves fit together: {witness['frontiers']:,} frontiers of width {witness['width']}."
        )
    else:
        reason = "A SAT solver refutes the formula of its placements."
    return f"{shape} does not tile {rectangle}. {COPIES}\n{reason}"


def order_text(claim: Fields, witness: Fields) -> str:
    shape = claim["shape"]
    if claim["status"] == "rectifiable":
        rows, cols = claim["rectangle"]
        return f"{shape} has order {claim['order']}: it tiles {rows} × {cols}. {COPIES}"
    if claim["status"] == "unknown":
        return f"The order of {shape} is unknown: if it has one, it is above {claim['order_above']}. {COPIES}"
    if witness["test"] == "band":
        reason = f"a band of height {witness['height']} along a side can never end flush"
    elif witness["test"] == "chain":
        reason = f"a corner starts an endless chain of pairs of pieces, of {len(witness['pairs'])} kinds"
    else:
        reason = f"the first {witness['diagonals']} diagonals of a corner cannot be covered"
    return f"{shape} is not rectifiable: {reason}. {COPIES}"


def all_orders(claim: Fields) -> Counter[int]:
    orders: Counter[int] = Counter()
    for group in (claim, claim.get("with_holes") or {"orders": {}}):
        orders.update({int(order): count for order, count in group["orders"].items()})
    return orders


def odd_orders(claim: Fields) -> list[int]:
    return sorted(order for order in all_orders(claim) if order % 2 and order > 1)


def _orders_text(claim: Fields) -> str:
    listed = ", ".join(f"{order} ({count})" for order, count in sorted(all_orders(claim).items())) or "none"
    odd = ", ".join(map(str, odd_orders(claim)))
    verdict = f"An odd order above 1 turned up: {odd}." if odd else "No odd order above 1 turned up."
    return textwrap.fill(f"Orders (shapes): {listed}. {verdict} {COPIES}", 100)


def _kind_of_shape(claim: Fields) -> str:
    return f"{'extended shapes' if claim['extended'] else 'polyominoes'} of {claim['cells']} cells"


def rectifiable_text(claim: Fields) -> str:
    return f"At least {claim['shapes']} {_kind_of_shape(claim)} are rectifiable.\n{_orders_text(claim)}"


def census_text(claim: Fields, ruled_out: Fields | None = None) -> str:
    """The two tables of Talon (2019), chapter 4, for one size."""
    counts = {
        "hole-free": claim["hole_free"],
        "corner-compatible": claim["corner_compatible"],
        "maybe": claim["hole_free"] - claim["not_rectifiable"],
    }
    for low, high in _ORDER_CLASSES:
        name = f"order {low + 1}-{high}" if high < 10**9 else f"order {low + 1}+"
        counts[name] = sum(count for order, count in claim["orders"].items() if low < int(order) <= high)
    parts = [f"The {_kind_of_shape(claim)}:", _table(counts | {"unknown": len(claim["unknown"])})]
    if holed := claim["with_holes"]:
        parts.append(
            f"Of {holed['shapes']} more with holes, {sum(holed['orders'].values())} are rectifiable "
            f"and {len(holed['unknown'])} unknown."
        )
    if ruled_out and claim["corner_compatible"]:
        names = {"either": "ruled out", "corner": "C", "band": "B", "both": "C & B"}
        shares = {name: ruled_out[key] for key, name in names.items()}
        shares |= {f"B{height}": count for height, count in enumerate(ruled_out["by_height"], 1)}
        parts.append(
            "Per cent of corner-compatible ones that the corner test (C) and the band test (B) rule out,\n"
            "and the lowest band that does. The certificate does not cover this table."
        )
        parts.append(
            _table({name: f"{100 * n / claim['corner_compatible']:.2f}" for name, n in shares.items()})
        )
    parts.append(_orders_text(claim))
    if claim["order_above"]:
        lines = (f"  {shape}: above {bound}" for shape, bound in claim["order_above"].items())
        parts.append("\n".join(["Unknown, with what is proved of the order:", *lines]))
    return "\n\n".join(parts)
