"""Finds the checker of a certificate's kind, and runs it.

The checker of the kind `some-kind` is `check_some_kind.py` in this folder. It has `FORMATS`, the format
versions that it reads; `cost(certificate)`, a quick estimate of the check's seconds on one core; and
`check(certificate)`, which returns a `Theorem` or raises `Rejected`.
"""

import re
from importlib import import_module
from pathlib import Path
from types import ModuleType

from container import Certificate, Theorem, Unreadable, require

_proved: dict[str, Theorem] = {}


def _checker(certificate: Certificate) -> ModuleType:
    name = "check_" + certificate.kind.replace("-", "_")
    if (
        not re.fullmatch("[a-z-]{1,40}", certificate.kind)
        or not Path(__file__).with_name(name + ".py").is_file()
    ):
        raise Unreadable(f"unknown kind {certificate.kind[:60]!r}")
    module = import_module(name)
    if certificate.format not in module.FORMATS:
        raise Unreadable(
            f"unknown format {certificate.format} of the kind {certificate.kind}: try newer checkers"
        )
    return module


def cost(certificate: Certificate) -> float:
    """Estimated seconds for the check, with all held parts. No proof rests on this figure."""
    if certificate.identity() in _proved:
        return 0
    held = sum(cost(certificate.part(name)) for name in certificate.part_names())
    return held + _checker(certificate).cost(certificate)


def prove(certificate: Certificate, kind: str | None = None) -> Theorem:
    """Check a certificate or a held part, once in a run. After this, its whole claim may be relied on."""
    require(kind in (None, certificate.kind), f"a part is of the kind {certificate.kind!r}, not {kind!r}")
    identity = certificate.identity()
    if identity not in _proved:
        fresh = Certificate(certificate.files)  # so that only the check itself counts as reading the claim
        theorem = _checker(fresh).check(fresh)
        fresh.claim.finish()
        _proved[identity] = theorem
    return _proved[identity]
