"""Counts from the plain definitions: by brute force, and by a transfer matrix on pairs of columns."""

import itertools
from collections import Counter

import numpy as np

import oracle


def weights_of_solutions(name, rows, cols, wrap="none"):
    top, valid = oracle.definition(name)
    graph = oracle.graph(rows, cols, wrap)
    every = itertools.product(range(top + 1), repeat=len(graph))
    return Counter(sum(each) for each in every if valid(graph, dict(zip(graph, each, strict=True))))


def strip_eigenvalue(sigma, rho, rows, outside=0):
    """Of (σ,ρ)-sets, with `outside` chosen neighbours beyond each long side."""
    columns = list(itertools.product((0, 1), repeat=rows))
    matrix = np.zeros((len(columns),) * 4)
    for (i, left), (j, middle), (k, right) in itertools.product(enumerate(columns), repeat=3):
        padded = (outside, *middle, outside)
        sums = (left[r] + right[r] + padded[r] + padded[r + 2] for r in range(rows))
        matrix[i, j, j, k] = all(s in (sigma if own else rho) for s, own in zip(sums, middle, strict=True))
    return max(abs(np.linalg.eigvals(matrix.reshape(len(columns) ** 2, -1))))
