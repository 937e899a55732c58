"""The index of the `learned` method."""

import copy
from collections.abc import Sequence
from typing import Self

import numpy as np

from app.arrays import Array, Arrays
from app.jit import kernel
from app.search.frames import FrameIndex
from app.search.growing import Growing
from app.search.index import Candidates, Found, Match
from app.search.options import SearchOptions


@kernel
def _warp(a: Array, b: Array) -> float:
    row = np.full(len(b) + 1, np.inf)
    for i in range(len(a)):
        diagonal = 0.0 if i == 0 else np.inf
        for j in range(len(b)):
            cost = 0.0
            for d in range(a.shape[1]):
                cost += (a[i, d] - b[j, d]) ** 2
            diagonal, row[j + 1] = row[j + 1], cost + min(diagonal, row[j], row[j + 1])
    return row[-1] / (len(a) + len(b))


class SequenceIndex:
    def __init__(self, dimensions: int, summary_size: int) -> None:
        self.frames = FrameIndex(dimensions)
        self._summaries = Growing.empty((summary_size,), np.float32)

    def __len__(self) -> int:
        return len(self.frames)

    @property
    def nbytes(self) -> int:
        return self.frames.nbytes + self._summaries.rows.nbytes

    def extended(self, clips: Sequence[Arrays]) -> Self:
        index = copy.copy(self)
        if clips:
            index.frames = self.frames.extended(clips)
            index._summaries = self._summaries.appended(np.array([clip["summary"] for clip in clips]))
        return index

    def features(self, slot: int) -> Arrays:
        return {**self.frames.features(slot), "summary": self._summaries.rows[slot]}

    def search(self, query: Arrays, options: SearchOptions, candidates: Candidates) -> Found:
        slots = np.flatnonzero(candidates.allowed)
        bounds = ((self._summaries.rows[slots] - query["summary"]) ** 2).sum(axis=1)
        limit = np.inf if options.max_distance is None else options.max_distance
        frames, matches = query["frames"].astype(np.float32), []
        for place in np.argsort(bounds):
            if bounds[place] > limit and not options.exhaustive:
                break
            stored = self.frames.features(slots[place])["frames"].copy()
            matches.append(Match(int(slots[place]), float(bounds[place]) + _warp(frames, stored)))
            if len(matches) >= options.k:
                limit = min(limit, sorted(match.distance for match in matches)[options.k - 1])
        return Found([match for match in matches if match.distance <= limit], len(matches))
