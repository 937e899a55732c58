"""Motion in words: the phrases that fit a clip, and a timeline of named stretches."""

from dataclasses import dataclass
from itertools import groupby, pairwise

import numpy as np

from app.arrays import Array
from app.features.body import RATE, frame_count, standard_tracks
from app.features.playback import playback
from app.motion import Motion
from app.queries.corpus import Corpus
from app.queries.words import word_index
from app.words.motion_tower import clip_vector, states_of
from app.words.phrases import PHRASES, PREFERENCE, phrase_vectors
from app.words.timeline import boundaries
from app.words.weights import shipped_weights

MOST_PHRASES = 5


@dataclass(frozen=True)
class Phrase:
    text: str
    score: float  # about the cosine; higher is better


@dataclass(frozen=True)
class Stretch:
    start: float
    end: float
    text: str
    score: float


@dataclass(frozen=True)
class Description:
    phrases: list[Phrase]
    timeline: list[Stretch]  # in order, with no gap
    warnings: list[str]


def describe(motion: Motion, start: float, end: float) -> Description:
    """`motion` is what lies between those seconds of its clip."""
    weights, played = shipped_weights(), playback(motion)
    states = states_of(standard_tracks(played.timeline, ["whole"])[0], motion.body)
    core = states_of(standard_tracks(played.core, ["whole"])[0], motion.body) if played.core else states
    phrases = phrases_for(clip_vector(weights, core), MOST_PHRASES)
    frames = boundaries(weights, states[: frame_count(motion)])
    if len(frames) == 2:
        return Description(phrases, [Stretch(start, end, phrases[0].text, phrases[0].score)], [])

    named = [
        (first, stop, phrases_for(clip_vector(weights, states[first:stop]), 1)[0]) for first, stop in pairwise(frames)
    ]
    times = {frame: round(start + frame / RATE, 4) for frame in frames} | {0: start, frames[-1]: end}
    timeline = []
    for text, group in groupby(named, lambda stretch: stretch[2].text):
        run = list(group)
        timeline.append(Stretch(times[run[0][0]], times[run[-1][1]], text, max(phrase.score for *_, phrase in run)))
    return Description(phrases, timeline, [])


def phrases_for(vector: Array, count: int) -> list[Phrase]:
    scores = phrase_vectors() @ vector + PREFERENCE
    return [Phrase(PHRASES[row], round(min(float(scores[row]), 1.0), 4)) for row in np.argsort(-scores)[:count]]


def clip_vectors(corpus: Corpus) -> Array:
    """A unit vector for each slot."""
    return word_index(corpus).vectors.rows[: len(corpus.catalog.entries)]
