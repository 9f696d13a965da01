"""Counts of labellings, their recurrences and growth constants, and block gluing."""
