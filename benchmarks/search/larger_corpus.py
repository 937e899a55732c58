"""A corpus many times the size of a real one, made by warping, mirroring and perturbing its clips.

Its copies resemble their originals more than new captures would, which tightens a search's limit and also leaves
more clips near it. Figures measured on it should say how it was made.
"""

from collections.abc import Iterator, Mapping

import numpy as np

from app.learning.augmentation import in_another_style, on_another_rig
from app.motion import Motion
from app.motion.motion import interpolate


def enlarged(motions: Mapping[str, Motion], times: int = 10, seed: int = 0) -> Iterator[tuple[str, Motion]]:
    """The originals, then `times - 1` rounds of copies, made one at a time. Every other round is mirrored."""
    yield from motions.items()
    for copy in range(1, times):
        random = np.random.default_rng([seed, copy])
        for name, motion in motions.items():
            varied = on_another_rig(in_another_style(warped(motion, random), random), random, strength=0.5)
            yield f"copy{copy}_{name}", varied.mirrored() if copy % 2 else varied


def warped(motion: Motion, random: np.random.Generator) -> Motion:
    """Up to a fifth slower or faster overall, with a tempo that drifts from second to second."""
    count = max(3, round(motion.frames * random.uniform(0.8, 1.2)))
    knots = np.exp(0.1 * random.normal(size=int(motion.duration) + 2))
    elapsed = np.cumsum(np.interp(np.linspace(0, len(knots) - 1, count), np.arange(len(knots)), knots))
    frames = (elapsed - elapsed[0]) / (elapsed[-1] - elapsed[0]) * (motion.frames - 1)
    return Motion(interpolate(motion.positions, frames), motion.fps)
