"""The default method: a learned projection of pose and dynamics, compared by DTW and by a summary of the clip."""

from collections.abc import Sequence
from functools import cache
from pathlib import Path
from typing import cast

import numpy as np

from app.arrays import Arrays, unpack
from app.features.body import standard_tracks
from app.features.space import POSE_SIZE, VELOCITY_SIZE, Space
from app.methods.base import Method
from app.motion import Body, Motion
from app.search.frames import FrameIndex
from app.search.index import Index
from app.search.learned_index import LearnedIndex

SHIPPED_MODEL = Path(__file__).with_name("learned.model")
_MOMENTS = "-moments"


def moments_variant(body: Body) -> str:
    """The variant that pose search and transitions use. It keeps pose and velocity apart, as the others do not."""
    return body + _MOMENTS


@cache
def _shipped() -> Arrays:
    return {name: array.astype(np.float32) for name, array in unpack(SHIPPED_MODEL.read_bytes()).items()}


class Learned(Method):
    name = "learned"
    roles = frozenset({"search", "poses"})
    honours = frozenset({"scope", "body"})
    stored_variants = ("whole", "upper", "lower")

    def default_model(self) -> Arrays:
        return _shipped()

    def encode(self, model: Arrays, motion: Motion, variant: str) -> Arrays:
        return self.encode_variants(model, motion, [variant])[0]

    def encode_variants(self, model: Arrays, motion: Motion, variants: Sequence[str]) -> list[Arrays]:
        bodies = [cast(Body, variant.removesuffix(_MOMENTS)) for variant in variants]
        features = []
        for variant, followed in zip(variants, standard_tracks(motion, bodies), strict=True):
            space = Space.of(model, followed.body)
            features.append(space.moment_features(followed) if _MOMENTS in variant else space.clip_features(followed))
        return features

    def index(self, model: Arrays, variant: str) -> Index:
        return FrameIndex(POSE_SIZE + VELOCITY_SIZE) if _MOMENTS in variant else LearnedIndex()


METHOD = Learned()
