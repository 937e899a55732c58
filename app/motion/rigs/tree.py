"""A tree for loose points, from the distances that stay constant."""

import numpy as np

from app.motion.rigs.survey import Survey

_MOST_POINTS = 160


def infer_parents(survey: Survey) -> list[int] | None:
    """The spanning tree of the shortest and steadiest distances, grown from the point nearest the body's middle."""
    count = len(survey.names)
    if count > _MOST_POINTS or not survey.usable.all():
        return None
    points = np.arange(count)
    distance, wobble = survey.span(points[:, None], points[None])
    cost = np.nan_to_num(distance * (1 + 300 * wobble), nan=np.inf)
    root = int(np.argmin(distance.max(axis=1)))
    parents = np.full(count, root)
    parents[root] = -1
    reached, cheapest = points == root, cost[root].copy()
    while not reached.all():
        outside = np.flatnonzero(~reached)
        point = outside[np.argmin(cheapest[outside])]
        reached[point] = True
        closer = ~reached & (cost[point] < cheapest)
        parents[closer], cheapest[closer] = point, cost[point, closer]
    return parents.tolist()
