"""The area's part of the public API."""

from gridcert.counting.count import count
from gridcert.counting.recurrence import recurrence

__all__ = ["count", "recurrence"]
