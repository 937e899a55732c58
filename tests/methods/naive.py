"""Slow, plain twins of the kernels and solvers behind the published methods."""

import itertools

import numpy as np
from scipy.stats import norm


def cheapest_path(query, clip, power):
    """The total cost and the length of the cheapest warping path."""
    best = {(-1, -1): (0.0, 0)}
    for i, j in itertools.product(range(len(clip)), range(len(query))):
        before = [best[cell] for cell in ((i - 1, j - 1), (i - 1, j), (i, j - 1)) if cell in best]
        total, length = min(before, key=lambda path: path[0])
        best[i, j] = total + float((np.abs(clip[i] - query[j]) ** power).sum()), length + 1
    return best[len(clip) - 1, len(query) - 1]


def path_average(query, clip, power):
    total, length = cheapest_path(query, clip, power)
    return total / length


def gaussian_cdf(rows, mean, deviation):
    return norm.cdf(rows, mean, deviation)


def viterbi(start, transitions, emissions):
    return max(
        start[path[0]]
        + sum(transitions[step] for step in itertools.pairwise(path))
        + sum(emissions[frame, state] for frame, state in enumerate(path))
        for path in itertools.product(range(len(start)), repeat=len(emissions))
    )


def trace_ratio(spread, penalty, rank):
    """By Dinkelbach's iteration, which shares no step with bisection."""
    ratio = 0.0
    for _ in range(100):
        directions = np.linalg.eigh(spread - ratio * penalty)[1][:, -rank:]
        ratio = np.trace(directions.T @ spread @ directions) / np.trace(directions.T @ penalty @ directions)
    return ratio


def first_canonical_correlation(x, y, ridge):
    """Columns are variables. The root of the leading eigenvalue of Cxx^-1 Cxy Cyy^-1 Cyx."""
    xx, yy, xy = x.T @ x + ridge * np.eye(x.shape[1]), y.T @ y + ridge * np.eye(y.shape[1]), x.T @ y
    return np.sqrt(np.linalg.eigvals(np.linalg.solve(xx, xy) @ np.linalg.solve(yy, xy.T)).real.max())
