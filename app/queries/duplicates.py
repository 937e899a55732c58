"""Clips that are the same take under another name, format, rig, frame rate or trim.

Segment search for a lively moment of each clip proposes takes and offsets, and `same_take` decides.
"""

import math
from collections import defaultdict
from functools import cache

import numpy as np

from app.arrays import Array
from app.features.body import RATE
from app.methods import DEFAULT_METHOD
from app.methods.base import Progress
from app.methods.learned.space import FRAME_SCALE
from app.queries.corpus import Corpus, required_model
from app.queries.same_take import SAME, is_one_rig, mismatch, proportions
from app.search.index import Candidates, Index
from app.search.options import SearchOptions

ANCHOR = 20  # frames that are searched for
PROPOSALS = SearchOptions(k=16, scope="segment", max_distance=0.4)
LEAST_OVERLAP = 0.7  # of the shorter clip
MOST_COMPARED = 200  # frames
UNTRIMMED_LENIENCE = 2.0  # two takes seldom start and end together, so clips that do may differ this much more


def find_duplicates(corpus: Corpus, progress: Progress) -> list[list[str]]:
    """Groups of at least two ids, all sorted. Two cuts of one take are grouped if the take itself joins them."""
    catalog, index = corpus.catalog, corpus.index(required_model(corpus, DEFAULT_METHOD), "whole")
    durations = np.array([entry.duration for entry in catalog.entries])
    groups, likely, seen = np.arange(len(durations)), [], set()
    for done, (_, slot) in enumerate(sorted(catalog.slots.items())):
        progress(done / len(catalog.slots))
        # A shorter clip has its own turn. Leaving out the clip's group keeps many copies from crowding out the rest.
        others = catalog.alive & (groups != groups[slot]) & (durations > durations[slot] - 0.5)
        for other, offset in _proposals(index, slot, Candidates(others, catalog.labels)):
            if groups[other] != groups[slot] and (other, slot, -offset) not in seen:
                seen.add((slot, other, offset))
                if (doubt := _doubt(corpus, index, slot, other, offset)) == 0:
                    groups[groups == groups[other]] = groups[slot]
                elif doubt <= 1:
                    likely.append((doubt, slot, other))

    # On one rig, the same take is a copy and is grouped by now. So groups that share a rig are different takes.
    rig = cache(lambda slot: proportions(corpus.motion(slot, 0.0, MOST_COMPARED / RATE)))
    for _, slot, other in sorted(likely):
        ours, theirs = (np.flatnonzero(groups == groups[one]).tolist() for one in (slot, other))
        if not any(is_one_rig(rig(a), rig(b)) for a in ours for b in theirs):
            groups[theirs] = groups[slot]
    progress(1.0)
    members = defaultdict(list)
    for clip_id, slot in sorted(catalog.slots.items()):
        members[groups[slot]].append(clip_id)
    return [ids for ids in members.values() if len(ids) > 1]


def _proposals(index: Index, slot: int, candidates: Candidates) -> list[tuple[int, int]]:
    """Takes, best first, each with the frame at which this clip would start in it."""
    features = index.features(slot)
    first = _liveliest(features["frames"])
    anchor = features["frames"][first : first + ANCHOR]
    matches = index.search({**features, "frames": anchor}, PROPOSALS, candidates).matches
    return [
        (match.slot, round((match.start + (match.end or 0)) / 2 * RATE - first - len(anchor) / 2))
        for match in sorted(matches, key=lambda match: match.distance)
    ]


def _liveliest(frames: Array) -> int:
    """The first of the ANCHOR frames that change most, among those about the middle, which most trims keep."""
    spare = len(frames) - ANCHOR
    if spare <= 0:
        return 0
    change = np.linalg.norm(np.diff(frames.astype(np.float32), axis=0), axis=1)
    lead = round(spare * (1 - LEAST_OVERLAP))
    return lead + int(np.convolve(change, np.ones(ANCHOR - 1), "valid")[lead : spare - lead + 1].argmax())


def _doubt(corpus: Corpus, index: Index, slot: int, other: int, offset: int) -> float:
    """That frame i of `slot` is frame i + `offset` of `other`: 0 for a copy, and over 1 for another take."""
    ours, theirs = index.features(slot)["frames"], index.features(other)["frames"]
    first, stop = max(0, -offset), min(len(ours), len(theirs) - offset)
    if stop - first < LEAST_OVERLAP * min(len(ours), len(theirs)):
        return math.inf
    a, b = ours[first:stop] / FRAME_SCALE, theirs[first + offset : stop + offset] / FRAME_SCALE
    if (a - b).var(axis=0).sum() > 0.35 * (a.var(axis=0) + b.var(axis=0)).sum() + 0.01:
        return math.inf  # out of step; this spares loading most motions

    margin = max(0, (stop - first - MOST_COMPARED) // 2)
    start, end, shift = (first + margin) / RATE, (stop - margin) / RATE, offset / RATE
    found = mismatch(corpus.motion(slot, start, end), corpus.motion(other, start + shift, end + shift))
    if found is None:
        return 0.0 if np.square(a - b).sum(axis=1).mean() < 1e-3 else math.inf
    untrimmed = abs(offset) <= 1 and abs(len(ours) - len(theirs)) <= 1
    return found / (SAME * (UNTRIMMED_LENIENCE if untrimmed else 1))
