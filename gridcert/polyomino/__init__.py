"""Tiling rectangles with copies of one polyomino: tilings, refutations, orders and the census."""
