"""Checkable computer proofs in combinatorics. The public API is what this module exports: see docs/api.md."""

from importlib import import_module
from typing import TYPE_CHECKING, Any

__version__ = "0.1.0"

# Loaded on first use, so that `verify` and `--help` never pay for numba.
_EXPORTS = {
    "gridcert.answer": ("Answer",),
    "gridcert.certificate": ("Certificate",),
    "gridcert.errors": ("InputError", "TooLarge"),
    "gridcert.machine": ("use_threads",),
    "gridcert.verification": ("verify",),
    "gridcert.domination.api": ("number", "formula", "loss", "theorem"),
    "gridcert.counting.api": ("count", "recurrence", "growth", "states", "gluing"),
    "gridcert.polyomino.api": ("tile", "order", "census"),
    "gridcert.fourcolour.api": ("reduce", "discharge", "four_colour_theorem"),
    "gridcert.audit.api": ("audit_claims",),
    "gridcert.publish.api": ("show", "table", "report", "archive"),
}
__all__ = [name for names in _EXPORTS.values() for name in names]

if not TYPE_CHECKING:

    def __getattr__(name: str) -> Any:
        for module, names in _EXPORTS.items():
            if name in names:
                return getattr(import_module(module), name)
        raise AttributeError(f"module 'gridcert' has no attribute {name!r}")
