"""The travel that planted feet imply, for clips that were made in place or tracked with their hips pinned."""

from dataclasses import replace

import numpy as np
from scipy.ndimage import gaussian_filter1d, minimum_filter1d

from app.arrays import Array
from app.motion import Motion
from app.motion.joints import HIPS, LEFT_ANKLE, LEFT_HIP, RIGHT_ANKLE, RIGHT_HIP

# Lengths are in legs, and times in seconds.
_FIXED = 0.004  # hips that move less than this were fixed by a tool, since nobody stands so still
_PLANTED_HEIGHT, _PLANTED_RISE = 0.05, 0.6  # above the floor, and a second: a foot counts less beyond these
_LEAST_STANCE = 0.35  # how far below the hips feet must be to carry them
_STEP, _STRIDE = 0.06, 0.4  # deviations of the two smoothings
_LEAST_PACE, _LEAST_GAIN = 0.15, 2.5  # the feet must imply this speed, and this many times the file's own
_SURELY_TRAVELS = 1.5  # hips that go this far, at _LEAST_PACE, need no help
_GRAVITY = 11.5


def with_travel(motion: Motion) -> tuple[Motion, bool]:
    """The motion as it would move over a floor, and whether it was in place. Real travel is left as it is."""
    if motion.body == "upper" or motion.frames < 3:
        return motion, False
    leg, positions, fps = max(motion.leg_length, 1e-6), motion.positions, motion.fps
    pelvis = (positions[:, LEFT_HIP] + positions[:, RIGHT_HIP]) / 2
    wander = np.minimum(np.ptp(positions[:, HIPS], axis=0), np.ptp(pelvis, axis=0)) / leg
    reach = max(wander[0], wander[2])
    if reach > max(_SURELY_TRAVELS, _LEAST_PACE * motion.duration):
        return motion, False
    if wander.max() < _FIXED:
        positions = positions.copy()
        positions[..., 1] += leg * _implied_height(positions / leg, fps)[:, None]

    hips = np.diff(positions[:, HIPS, ::2], axis=0) * (fps / leg)
    slip = _slip(positions[:, [HIPS, LEFT_ANKLE, RIGHT_ANKLE]] / leg, fps)
    implied = mean_speed(hips - slip, fps)
    in_place = implied > max(_LEAST_PACE, _LEAST_GAIN * mean_speed(hips, fps))
    if not in_place and reach >= _FIXED:
        return motion, False
    positions = positions.copy()
    positions[1:, :, ::2] -= np.cumsum(slip, axis=0)[:, None] * (leg / fps)
    return replace(motion, positions=positions), in_place


def mean_speed(velocities: Array, fps: float) -> float:
    """Of a path whose sway within a stride is smoothed out."""
    return float(np.linalg.norm(gaussian_filter1d(velocities, _STRIDE * fps, axis=0), axis=1).mean())


def _slip(points: Array, fps: float) -> Array:
    """How fast the planted feet slide between frames, (frames - 1, 2), from the hips and the two ankles.

    A flight takes the slip of its take-off and landing. Feet that carry no weight, as in swimming or lying, say nothing.
    """
    feet = points[:, 1:]
    velocity, height = np.diff(feet, axis=0) * fps, (feet[1:, :, 1] + feet[:-1, :, 1]) / 2
    floor = minimum_filter1d(height.min(axis=1), max(3, round(1.2 * fps)))
    rise = gaussian_filter1d(velocity[..., 1], 0.02 * fps, axis=0)
    planted = np.exp(-(((height - floor[:, None]) / _PLANTED_HEIGHT) ** 2)) / (1 + (rise / _PLANTED_RISE) ** 2) ** 2
    carried = points[1:, 0, 1] - floor > _LEAST_STANCE
    moves = np.einsum("tf,tfx->tx", planted, velocity[..., ::2])
    sums = np.column_stack([moves, planted.sum(axis=1)]).astype(np.float64)
    sums = gaussian_filter1d(sums, _STEP * fps, axis=0) + 0.05 * gaussian_filter1d(sums, _STRIDE * fps, axis=0)
    return sums[:, :2] / (sums[:, 2:] + 1e-4) * gaussian_filter1d(carried.astype(float), _STEP * fps)[:, None]


def _implied_height(positions: Array, fps: float) -> Array:
    """What to add to each frame's height: the lowest joint rests on the floor, unless the body was thrown clear of it."""
    resting = -positions[..., 1].min(axis=1).astype(np.float64)
    return (_thrown(resting, fps) + _thrown(resting[::-1], fps)[::-1]) / 2


def _thrown(resting: Array, fps: float) -> Array:
    """Heights that are never below `resting`, and never slow their rise faster than gravity would."""
    speeds = np.diff(gaussian_filter1d(resting, 0.03 * fps, mode="nearest"), prepend=resting[0]) * fps
    heights, height, speed = [], -np.inf, 0.0
    for floor, rising in zip(resting.tolist(), speeds.tolist(), strict=True):
        speed -= _GRAVITY / fps
        height += speed / fps
        if height <= floor:
            height, speed = floor, max(rising, 0.0)
        heights.append(height)
    return np.array(heights)
