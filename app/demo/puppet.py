"""A body that is posed as an animator would: the feet by position, the trunk and arms by angle.

Lengths are in legs (thigh plus shin), angles in degrees. The puppet faces +Z with its left side towards +X.
"""

from dataclasses import dataclass

import numpy as np
from scipy.spatial.transform import Rotation

from app.arrays import Array

Curve = Array | float  # one value per frame, or one for all frames
LEFT, RIGHT = 1, -1  # the sign of X on each side
ANKLE_HEIGHT = 0.08


@dataclass(frozen=True)
class Build:
    """One body's proportions."""

    leg_metres: float
    thigh: float
    hip_width: float  # from the middle to one hip joint
    hip_drop: float
    lower_back: float
    upper_back: float
    neck: float
    shoulder_width: float  # from the middle to one shoulder
    upper_arm: float
    forearm: float

    @classmethod
    def random(cls, rng: np.random.Generator) -> "Build":
        typical = np.array([0.11, 0.1, 0.41, 0.19, 0.14, 0.21, 0.35, 0.27])
        return cls(rng.uniform(0.74, 0.94), rng.uniform(0.48, 0.52), *typical * rng.uniform(0.93, 1.07, len(typical)))


@dataclass(frozen=True)
class Foot:
    """Where an ankle is in the world. It is planted for as long as these stay the same."""

    forward: Curve = 0.0
    lift: Curve = 0.0
    outward: Curve = 0.12


@dataclass(frozen=True)
class Arm:
    """All zero is a straight arm that hangs along the trunk."""

    swing: Curve = 0.0  # forwards
    spread: Curve = 8.0  # away from the side
    twist: Curve = -15.0  # outwards, about the upper arm
    bend: Curve = 15.0  # at the elbow


@dataclass(frozen=True)
class Performance:
    height: Array  # of the hip joints above planted ankles; 1 is standing on straight legs
    forward: Curve = 0.0
    sway: Curve = 0.0  # to the left
    turn: Curve = 0.0  # of the pelvis, to the left
    tilt: Curve = 0.0  # of the pelvis, left side up
    lean: Curve = 0.0  # of the trunk, forwards
    twist: Curve = 0.0  # of the shoulders, to the left
    left_foot: Foot = Foot()
    right_foot: Foot = Foot()
    left_arm: Arm = Arm()
    right_arm: Arm = Arm()


def pose(build: Build, act: Performance) -> Array:
    """Joint positions in metres, shaped (frames, 16, 3)."""
    zero = np.zeros_like(act.height)

    def vectors(x: Curve, y: Curve, z: Curve) -> Array:
        return np.stack([x + zero, y + zero, z + zero], axis=1)

    def turned(yaw: Curve, pitch: Curve, roll: Curve = 0.0) -> Rotation:
        return Rotation.from_euler("YXZ", vectors(yaw, pitch, roll), degrees=True)

    pelvis = turned(act.turn, 0.5 * act.lean, act.tilt)
    trunk = turned(act.twist, 1.15 * act.lean)
    hips = vectors(act.sway, act.height + ANKLE_HEIGHT, act.forward) + pelvis.apply([0, build.hip_drop, 0])
    chest = hips + turned(act.turn, 0.85 * act.lean).apply([0, build.lower_back, 0])
    neck = chest + trunk.apply([0, build.upper_back, 0])
    head = neck + turned(0.5 * act.twist, 8 + 0.5 * act.lean).apply([0, build.neck, 0])
    joints = [hips, chest, neck, head]

    for side, arm in ((LEFT, act.left_arm), (RIGHT, act.right_arm)):
        angles = vectors(-arm.swing, side * arm.spread, side * arm.twist)
        upper = trunk * Rotation.from_euler("XZY", angles, degrees=True)
        shoulder = neck + trunk.apply([side * build.shoulder_width, -0.08, 0])
        elbow = shoulder + upper.apply([0, -build.upper_arm, 0])
        wrist = elbow + (upper * turned(0.0, -arm.bend)).apply([0, -build.forearm, 0])
        joints += [shoulder, elbow, wrist]

    for side, foot in ((LEFT, act.left_foot), (RIGHT, act.right_foot)):
        hip = hips + pelvis.apply([side * build.hip_width, -build.hip_drop, 0])
        target = vectors(side * foot.outward, foot.lift + ANKLE_HEIGHT, foot.forward)
        hinge = turned(0.5 * act.turn + side * 8, 0.0).apply([1, 0, 0])  # knees point a little outwards
        joints += [hip, *_reach(hip, target, hinge, build.thigh)]

    return np.stack(joints, axis=1) * build.leg_metres


def _reach(hip: Array, target: Array, hinge: Array, thigh: float) -> tuple[Array, Array]:
    """Knee and ankle of a leg of length 1 that reaches for `target`, by the law of cosines."""
    distance = np.linalg.norm(target - hip, axis=1, keepdims=True)
    direction = (target - hip) / distance
    distance = np.minimum(distance, 0.999)
    front = np.cross(direction, hinge)
    front /= np.linalg.norm(front, axis=1, keepdims=True)
    along = (thigh**2 - (1 - thigh) ** 2 + distance**2) / (2 * distance)
    knee = hip + along * direction + np.sqrt(thigh**2 - along**2) * front
    return knee, hip + distance * direction
