"""Searches for single moments: a pose, or where one clip can be blended into another."""

from dataclasses import replace

import numpy as np

from app.errors import InvalidOption, InvalidRange
from app.features.body import RATE
from app.methods import DEFAULT_METHOD, get_method
from app.methods.learned.method import moments_variant
from app.methods.learned.space import POSE_SIZE
from app.queries.answer import Answer, answer
from app.queries.corpus import Corpus, Model, required_model
from app.queries.example import ROUNDING, Example
from app.queries.similar import check_honoured
from app.search.frames import FrameIndex
from app.search.moments import MomentQuery, nearest_moments
from app.search.options import SearchOptions
from app.search.transitions import first_exit, nearest_entries

AUTO = "auto"  # as a method: rdsr while it has an active model, and otherwise the default


def find_poses(corpus: Corpus, clip_id: str, time: float, options: SearchOptions) -> Answer:
    """The nearest poses in other clips, one for each moment."""
    candidates = corpus.catalog.candidates(options, [corpus.catalog.slot_of(clip_id)])
    model, index, query = _prepared(corpus, clip_id, time, options, pose_only=True)
    found = answer(corpus.catalog, nearest_moments(index, query, options, candidates), options.k, candidates, model.id)
    return replace(found, results=[replace(result, from_time=None) for result in found.results])


def find_transitions(
    corpus: Corpus,
    clip_id: str,
    time: float | None,
    to: str | None,
    options: SearchOptions,
    playable: bool = False,
    min_left: float | None = None,
) -> Answer:
    """Moments whose pose and velocity both agree with the clip's at `time`, or anywhere in it if that is None.

    With `playable`, the clip's action plays first, and each other clip is entered once, with its own action ahead.
    """
    if min_left is not None and not playable:
        raise InvalidOption("min_left belongs to playable transitions. Set playable, or leave min_left out.")
    candidates = corpus.catalog.candidates(options, [corpus.catalog.slot_of(clip_id)] if to is None else [])
    if to is not None:
        target = np.arange(len(candidates.allowed)) == corpus.catalog.slot_of(to)
        candidates = replace(candidates, allowed=candidates.allowed & target)
    model, index, query = _prepared(corpus, clip_id, time, options, pose_only=False)
    if playable:
        query = query.starting_at(first_exit(query.sides[0])) if time is None else query
        found = nearest_entries(index, query, min_left, options, candidates)
    else:
        found = nearest_moments(index, query, options, candidates)
    return answer(corpus.catalog, found, options.k, candidates, model.id)


def _prepared(
    corpus: Corpus, clip_id: str, time: float | None, options: SearchOptions, *, pose_only: bool
) -> tuple[Model, FrameIndex, MomentQuery]:
    example = Example(clip_id)
    if time is not None and not 0 <= time <= example.duration(corpus) + ROUNDING:
        raise InvalidRange(
            f"The time {time:g} s does not lie inside the clip. The clip's duration is "
            f"{example.duration(corpus):.3f} s: give time as seconds within it."
        )
    model = moments_model(corpus, options)
    learned = model.method.name == DEFAULT_METHOD
    variant = moments_variant(options.body) if learned else model.method.variant(options)
    dimensions = POSE_SIZE if learned and pose_only else None
    sides = [side["frames"][:, :dimensions] for side in example.sides(corpus, model, variant, options.mirror)]
    query = MomentQuery(sides, corpus.catalog.slot_of(clip_id), 0)
    if time is not None:
        query = query.starting_at(min(round(time * RATE), len(sides[0]) - 1), frames=1)
    index = corpus.index(model, variant)
    assert isinstance(index, FrameIndex)
    return model, index, query


def moments_model(corpus: Corpus, options: SearchOptions) -> Model:
    name = options.method
    if name == AUTO:
        name = "rdsr" if corpus.model("rdsr") else DEFAULT_METHOD
    method = get_method(name)
    if "poses" not in method.roles:
        raise InvalidOption(f"The method {method.name} does not compare poses. Use learned or rdsr.")
    check_honoured(method, replace(options, scope="clip"))  # moments lie inside takes under either scope
    return required_model(corpus, method.name)
