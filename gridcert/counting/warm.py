"""Compiles the area's kernels, by asking small questions."""

from gridcert.counting.api import count, gluing, growth


def warm_up() -> None:
    count("domination", 5, 5)
    count("domination", 5, 5, minimum=True)
    count("domination", 5, 5, by_size=True)
    for by_size, minimum in ((False, False), (True, False), (False, True)):
        count("domination", 3, 3, "both", by_size, minimum)
    for rule in ("domination", "total", "minimal"):
        growth(rule, effort="0.001")
    gluing("minimal")
