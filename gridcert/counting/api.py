"""The area's part of the public API."""

from gridcert.counting.count import count
from gridcert.counting.gluing import gluing
from gridcert.counting.growth import growth
from gridcert.counting.recurrence import recurrence
from gridcert.counting.states import states

__all__ = ["count", "gluing", "growth", "recurrence", "states"]
