"""Slow, plain twins of the search kernels. Frames are float arrays shaped (frames, dimensions)."""

import math

import numpy as np


def costs(a, b):
    return ((a[:, None] - b[None]) ** 2).sum(axis=2)


def warp_cost(a, b):
    cost, totals = costs(a, b), np.full((len(a) + 1, len(b) + 1), math.inf)
    totals[0, 0] = 0
    for i, j in np.ndindex(cost.shape):
        totals[i + 1, j + 1] = cost[i, j] + min(totals[i, j], totals[i, j + 1], totals[i + 1, j])
    return totals[-1, -1]


def match_ends(query, take, entries=None):
    """Per frame of the take, the (total, first frame) of the best match that ends there."""
    cost, nowhere = costs(query, take), (math.inf, 0)
    rows = [[(cost[0, j] + (entries[j] if entries else 0), j) for j in range(len(take))]]
    for i in range(1, len(query)):
        row = []
        for j in range(len(take)):
            ways = [rows[i - 1][j - step] for step in (1, 2) if j >= step]
            for step in (1, 2):
                if i >= 2 and j >= step:
                    total, first = rows[i - 2][j - step]
                    ways.append((total + cost[i - 1, j], first))
            total, first = min(ways, default=nowhere)
            row.append((total + cost[i, j], first))
        rows.append(row)
    return rows[-1]


def sequence_ends(parts, take, gap):
    """(distance, first frame, last frame) for each end of the last part."""
    ends = match_ends(parts[0], take)
    for part in parts[1:]:
        links = [min(ends[max(0, j - 1 - gap) : j], default=(math.inf, 0)) for j in range(len(take))]
        ends = [(total, links[first][1]) for total, first in match_ends(part, take, [link[0] for link in links])]
    return [(total / sum(map(len, parts)), first, last) for last, (total, first) in enumerate(ends)]


def layered_ends(upper, lower, upper_take, lower_take):
    found, below = [], sequence_ends([lower], lower_take, 0)
    for distance, first, last in sequence_ends([upper], upper_take, 0):
        partners = [
            ((distance + other) / 2, max(first, start), min(last, end))
            for other, start, end in below
            if min(last, end) - max(first, start) + 1 >= 2 / 3 * (min(last - first, end - start) + 1)
        ]
        found += sorted(partners)[:1]
    return found


def winners(matches):
    won = []
    for distance, first, last in sorted(matches):
        if distance < math.inf and all(last < start or first > end for _, start, end in won):
            won.append((distance, first, last))
    return won


def valley_floors(distances, apart, rise, least_rise):
    def shares_valley(frame, other):
        between = distances[min(frame, other) : max(frame, other) + 1]
        return abs(frame - other) <= apart or between.max() < (1 + rise) * distances[frame] + least_rise

    return [
        frame
        for frame, floor in enumerate(distances)
        if not any(
            (value, other) < (floor, frame) and shares_valley(frame, other) for other, value in enumerate(distances)
        )
    ]
