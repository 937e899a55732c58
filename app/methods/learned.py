"""The default method: a learned projection of pose and dynamics, compared by DTW and by a summary of the clip."""

from functools import cache
from importlib.resources import files
from typing import cast

import numpy as np

from app.arrays import Arrays, unpack
from app.features.body import track
from app.features.projection import project
from app.methods.base import Method
from app.motion import Body, Motion
from app.search.index import Index
from app.search.sequences import SequenceIndex


@cache
def _shipped() -> Arrays:
    return unpack(files("app.methods").joinpath("learned.model").read_bytes())


class Learned(Method):
    name = "learned"
    honours = frozenset({"body"})
    stored_variants = ("whole", "upper", "lower")

    def default_model(self) -> Arrays:
        return _shipped()

    def encode(self, model: Arrays, motion: Motion, variant: str) -> Arrays:
        wide = project(track(motion, cast(Body, variant)), model[f"{variant}.weights"], model[f"{variant}.offset"])
        summary = np.concatenate([wide.std(axis=0), 0.4 * wide.mean(axis=0)]) * np.float32(2**0.5)
        return {"frames": wide[:, :32].astype(np.float16), "summary": summary}

    def index(self, model: Arrays, variant: str) -> Index:
        return SequenceIndex(32, 2 * model[f"{variant}.weights"].shape[1])


METHOD = Learned()
