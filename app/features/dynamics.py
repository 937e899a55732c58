"""How fast the body moves: the speeds and their slopes of Choensawat et al. (2012), with travel and turning."""

from functools import cache

import numpy as np

from app.arrays import Array
from app.features.body import RATE, Track
from app.jit import kernel
from app.motion import JOINTS, Body
from app.motion.joints import BODY_JOINTS


@cache
def _outer_joints(body: Body) -> Array:
    ends = ("head", "elbow", "wrist", "knee", "ankle")
    return np.array([place for place, joint in enumerate(BODY_JOINTS[body]) if JOINTS[joint].endswith(ends)])


def dynamics_size(body: Body) -> int:
    return len(BODY_JOINTS[body]) + 2 * len(_outer_joints(body)) + 5


def describe_dynamics(followed: Track) -> Array:
    """Shaped (size, frames), on a logarithmic scale.

    In order: each joint's speed over the floor; the outer joints' speeds about the hips; the slopes of their speeds
    over the floor, and of the hips'; the hips' velocity; the rate of turning.
    """
    rates = _rates(followed.pose, followed.velocity, followed.turning, _outer_joints(followed.body))
    return np.copysign(np.log1p(2 * np.abs(rates)), rates)


@kernel
def _rates(pose: Array, velocity: Array, turning: Array, outer: Array) -> Array:
    joints, frames = len(pose), len(turning)
    out = np.empty((joints + 2 * len(outer) + 5, frames), np.float32)
    for joint in range(joints):
        own = np.float32(joint > 0)
        for t in range(frames):
            x = velocity[0, 0, t] + own * velocity[joint, 0, t] + turning[t] * pose[joint, 2, t]
            y = velocity[0, 1, t] + own * velocity[joint, 1, t]
            z = velocity[0, 2, t] + own * velocity[joint, 2, t] - turning[t] * pose[joint, 0, t]
            out[joint, t] = np.sqrt(x * x + y * y + z * z)
    row = joints
    for joint in outer:
        for t in range(frames):
            x, y, z = velocity[joint, 0, t], velocity[joint, 1, t], velocity[joint, 2, t]
            out[row, t] = np.sqrt(x * x + y * y + z * z)
        row += 1
    for place in range(len(outer) + 1):
        joint = outer[place] if place < len(outer) else 0
        for t in range(frames):
            before, after = max(t - 1, 0), min(t + 1, frames - 1)
            out[row, t] = (out[joint, after] - out[joint, before]) * RATE / (4 * max(after - before, 1))
        row += 1
    for t in range(frames):
        for axis in range(3):
            out[row + axis, t] = velocity[0, axis, t]
        out[row + 3, t] = turning[t]
    return out
