"""The same take as another rig, exporter or performer might have given it: pairs that need no labels."""

import numpy as np
from numpy.random import Generator
from scipy.spatial.transform import Rotation

from app.arrays import Array
from app.motion import Motion
from app.motion.joints import (
    CHEST,
    HEAD,
    HIPS,
    LEFT_ANKLE,
    LEFT_ELBOW,
    LEFT_HIP,
    LEFT_KNEE,
    LEFT_SHOULDER,
    LEFT_WRIST,
    NECK,
    RIGHT_ANKLE,
    RIGHT_ELBOW,
    RIGHT_HIP,
    RIGHT_KNEE,
    RIGHT_SHOULDER,
    RIGHT_WRIST,
)
from app.motion.motion import interpolate

_ARMS = (LEFT_SHOULDER, LEFT_ELBOW, LEFT_WRIST), (RIGHT_SHOULDER, RIGHT_ELBOW, RIGHT_WRIST)
_LEGS = (LEFT_HIP, LEFT_KNEE, LEFT_ANKLE), (RIGHT_HIP, RIGHT_KNEE, RIGHT_ANKLE)


def on_another_rig(motion: Motion, random: Generator, strength: float = 1.0) -> Motion:
    """Joints where another skeleton or marker set would put them, with that capture's noise and floor."""
    old, leg = motion.positions.astype(np.float64), motion.leg_length
    new = old.copy()
    pelvis = _axes(old[:, LEFT_HIP] - old[:, RIGHT_HIP], old[:, CHEST] - old[:, [LEFT_HIP, RIGHT_HIP]].mean(axis=1))
    thorax = _axes(old[:, LEFT_SHOULDER] - old[:, RIGHT_SHOULDER], old[:, NECK] - old[:, CHEST])

    def shift(axes: Array, left: float, up: float, forward: float) -> Array:
        return axes @ (random.normal(size=3) * [left, up, forward] * leg * strength)

    def factor(spread: float) -> float:
        return float(np.exp(random.normal() * spread * strength))

    new[:, HIPS] += shift(pelvis, 0.005, 0.06, 0.03)
    new[:, CHEST] += shift(thorax, 0.005, 0.08, 0.03)
    new[:, NECK] += shift(thorax, 0.005, 0.05, 0.025)
    new[:, HEAD] = new[:, NECK] + (old[:, HEAD] - old[:, NECK]) * factor(0.3) + shift(thorax, 0.005, 0.01, 0.025)
    for limbs, axes, width, length in ((_ARMS, thorax, 0.15, 0.07), (_LEGS, pelvis, 0.2, 0.03)):
        middle = (old[:, limbs[0][0]] + old[:, limbs[1][0]]) / 2
        moved, wider, longer = shift(axes, 0.003, 0.03, 0.02), factor(width), factor(length)
        upper, lower = longer * factor(0.04), longer * factor(0.04)
        retargeted = random.random() < 0.5  # the limb keeps its angles; otherwise its joints keep their places
        for root, bend, end in limbs:
            new[:, root] = middle + moved + (old[:, root] - middle) * wider
            base = new[:, root] if retargeted else old[:, root]
            new[:, bend] = base + (old[:, bend] - old[:, root]) * upper + shift(axes, 0.01, 0.01, 0.01)
            new[:, end] = new[:, bend] + (old[:, end] - old[:, bend]) * lower + shift(axes, 0.01, 0.01, 0.01)

    new += random.normal(size=new.shape) * random.exponential(0.002) * leg * strength
    new[..., 1] += random.normal() * 0.05 * leg * strength
    return Motion(new, motion.fps)


def at_tempo(motion: Motion, speed: float) -> Motion:
    """Played `speed` times as fast, at the same frame rate."""
    count = max(2, int((motion.frames - 1) / speed) + 1)
    return Motion(interpolate(motion.positions, np.arange(count) * speed), motion.fps)


def turned(motion: Motion, radians: float) -> Motion:
    return Motion(motion.positions @ Rotation.from_euler("y", radians).as_matrix().T, motion.fps)


def _axes(left: Array, up: Array) -> Array:
    """Per frame, a matrix whose columns point left, up and forward."""
    forward = np.cross(left, up)
    axes = np.stack([left, np.cross(forward, left), forward], axis=2)
    return axes / np.maximum(np.linalg.norm(axes, axis=1, keepdims=True), 1e-12)
