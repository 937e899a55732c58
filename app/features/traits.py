"""Measures what a clip's record says of its motion."""

import numpy as np

from app.features.playback import playback
from app.features.travel import mean_speed
from app.motion import Motion
from app.motion.joints import HIPS
from app.motion.traits import Traits


def traits_of(motion: Motion) -> Traits:
    played = playback(motion)
    hips, fps = played.whole.positions[:, HIPS, ::2], played.whole.fps
    speed = mean_speed(np.diff(hips, axis=0) * fps, fps) if len(hips) > 1 else 0.0
    return Traits(played.in_place, played.loops, round(speed, 3))
