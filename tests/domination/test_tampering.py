"""Real certificates with one thing changed. Each change makes the claim false or the proof incomplete."""

import copy
from fractions import Fraction

import numpy as np
import pytest

import gridcert


@pytest.fixture(scope="module")
def originals(verified):
    roman = gridcert.theorem("roman", band=5, border=2, period=5).certificate
    found = {
        "number": gridcert.number("domination", 5, 7).certificate,
        "value": gridcert.number("total", 5, 7, value_only=True).certificate,
        "long": gridcert.number("domination", 4, 10**9).certificate,
        "formula": gridcert.formula("2-domination", 5).certificate,
        "split": gridcert.formula("total", 7).certificate,
        "clipped": gridcert.formula("perfect", 7).certificate,
        "cycles": gridcert.formula("domination", 5, "cols").certificate,
        "loss": gridcert.loss("2-domination", 6, residues=False).certificate,
        "cylinder": gridcert.loss("2-domination", 4, "cols").certificate,
        "residues": roman.parts["loss"],
        "construction": roman.parts["construction"],
        "theorem": roman,
    }
    for certificate in found.values():
        verified(certificate)
    return found


def changed(certificate, path, change):
    certificate = copy.deepcopy(certificate)
    section, *inner, last = path
    holder = getattr(certificate, section)
    for key in inner:
        holder = holder[key]
    if change == "delete":
        del holder[last]
    else:
        holder[last] = change(holder[last]) if callable(change) else change
    return certificate


def more(value):
    return str(Fraction(value) + Fraction(1, 30)) if isinstance(value, str) else value + 1


def less(value):
    return str(Fraction(value) - 1) if isinstance(value, str) else value - 1


def with_entry(index, value):
    def change(array):
        array = array.astype(np.int64)
        array[index] = value
        return array

    return change


CHANGES = [
    *[
        (name, ("claim", "value"), change)
        for name in ("number", "value", "long")
        for change in (more, less, None)
    ],
    *[(name, ("claim", key), more) for name in ("number", "value") for key in ("rows", "cols")],
    ("long", ("claim", "cols"), more),
    *[
        (name, ("claim", "rule"), "double")
        for name in ("number", "value", "long", "formula", "cycles", "loss", "theorem")
    ],
    *[
        (name, ("claim", "wrap"), "both")
        for name in ("number", "long", "formula", "cycles", "loss", "theorem")
    ],
    ("number", ("claim", "pattern", 0, 0), lambda name: "10"[int(name)]),
    ("number", ("members", "labels.npy"), np.zeros_like),
    ("number", ("claim", "remark"), "and the Riemann hypothesis"),
    ("long", ("witness", "transposed"), True),
    *[
        (name, ("claim", key), change)
        for name in ("formula", "split", "clipped", "cycles")
        for key in ("rows", "start", "period", "increment")
        for change in (more, less)
    ],
    *[
        (name, ("claim", "values", index), more)
        for name in ("formula", "split", "clipped", "cycles")
        for index in (1, -1)
    ],
    ("formula", ("claim", "increments", 0), more),
    ("formula", ("witness", "repeats", 0, "start"), 1),
    ("formula", ("witness", "repeats", 0, "period"), more),
    ("formula", ("witness", "split"), ["main"]),
    ("split", ("witness", "repeats", 1), "delete"),
    ("clipped", ("witness", "repeats", 0, "clip"), 0),
    ("clipped", ("witness", "repeats", 0, "clip"), "delete"),
    ("cycles", ("witness", "slack"), 0),
    ("cycles", ("witness", "rate"), more),
    *[("loss", ("claim", key), more) for key in ("area", "side", "constant", "rim")],
    ("loss", ("claim", "min_side"), less),
    ("loss", ("claim", "band"), less),
    ("loss", ("witness", "rate"), more),
    ("loss", ("witness", "corners", 0), more),
    ("loss", ("witness", "bases", 0), more),
    ("loss", ("witness", "transfer", 0, 1), more),
    ("loss", ("members", "potential.npy"), lambda potential: potential[:-1]),
    ("loss", ("members", "potential.npy"), np.zeros_like),
    ("loss", ("members", "potential.npy"), with_entry(3, 2**63 - 1)),
    ("loss", ("members", "potential.npy"), with_entry(3, 2**39)),
    ("loss", ("members", "potential.npy"), lambda potential: np.full(len(potential), 2**63 - 1)),
    ("cylinder", ("claim", "rim"), more),
    ("cylinder", ("claim", "residues", "slopes", 0), more),
    ("cylinder", ("claim", "residues", "constants", 0, 0), more),
    ("residues", ("claim", "residues", "constants", 4, 4), more),
    ("residues", ("claim", "residues", "min_side"), less),
    ("residues", ("witness", "slack"), 0),
    *[("construction", ("claim", "upper", 1, 2, term), less) for term in range(4)],
    ("construction", ("claim", "min_rows"), less),
    ("construction", ("witness", "patterns", 3), "delete"),
    ("construction", ("members", "pattern-0.npy"), np.zeros_like),
    ("theorem", ("claim", "heights", 4), "delete"),
    ("theorem", ("claim", "heights", 4, "values", 0), more),
    ("theorem", ("claim", "large_from"), less),
    ("theorem", ("claim", "holds_from"), less),
    ("theorem", ("claim", "lower", 4, 4, 3), more),
    ("theorem", ("claim", "upper", 4, 4), None),
    ("theorem", ("claim", "exact"), False),
]


@pytest.mark.parametrize(
    ("name", "path", "change"),
    CHANGES,
    ids=lambda value: "-".join(map(str, value)) if isinstance(value, tuple) else None,
)
def test_one_changed_field_is_rejected(originals, rejected, name, path, change):
    rejected(changed(originals[name], path, change))


def test_a_raised_rate_is_rejected_even_with_a_claim_to_match(originals, rejected):
    loss = changed(originals["loss"], ("witness", "rate"), more)
    step = Fraction(2, loss.witness["denominator"] * loss.witness["scale"])
    loss.claim["side"] = str(Fraction(loss.claim["side"]) + step)
    loss.claim["constant"] = str(Fraction(loss.claim["constant"]) - 4 * 6 * step)
    rejected(loss)


def test_a_pattern_that_fails_only_after_pumping_is_rejected(rejected, verified):
    def pumpable(row, block):
        cost, fixed = Fraction(row[block]), sum(row)
        upper = [[[str(cost), str(fixed - cost * len(row)), "0", "0"]]]
        claim = {
            "rule": "domination",
            "wrap": "none",
            "min_rows": 1,
            "min_cols": len(row),
            "row_period": 1,
            "col_period": 1,
            "upper": upper,
        }
        witness = {"patterns": [{"member": "p.npy", "row_block": 0, "col_block": block}]}
        return gridcert.Certificate("construction", claim, witness, {"p.npy": np.array([row], np.uint8)})

    verified(pumpable([1, 0, 1], 0))
    rejected(pumpable([1, 0, 1], 1))  # 1 0 0 1 still dominates, and 1 0 0 0 1 does not


def test_a_theorem_with_a_height_missing_is_not_verified(originals, judge):
    theorem = changed(originals["theorem"], ("parts", "rows-5"), "delete")
    assert judge(theorem)["verdict"] != "verified"
    del theorem.claim["heights"][4]
    assert judge(theorem)["verdict"] == "rejected"


def test_a_theorem_with_a_residue_missing_is_rejected(originals, rejected):
    theorem = copy.deepcopy(originals["theorem"])
    theorem.parts["construction"].claim["upper"][2][3] = theorem.claim["upper"][2][3] = None
    theorem.claim |= {"exact": False, "holds_from": None}
    rejected(theorem)


def test_a_theorem_with_another_rules_height_is_rejected(originals, rejected):
    theorem = copy.deepcopy(originals["theorem"])
    theorem.parts["rows-5"] = part = originals["formula"]
    theorem.claim["heights"][4] = {key: part.claim[key] for key in theorem.claim["heights"][4]}
    rejected(theorem)
