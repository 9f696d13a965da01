"""Optimal values of grids: numbers, recurrences, loss bounds and constructions."""
