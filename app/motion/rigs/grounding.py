"""The up axis, the unit and the floor, from the moving body."""

from typing import NamedTuple

import numpy as np

from app.arrays import Array
from app.motion.joints import HIPS, LEFT_ANKLE, RIGHT_ANKLE
from app.motion.rigs.survey import length, median, unit

AXES = ("x", "y", "z", "-x", "-y", "-z")
# For each up axis, the file's directions that become our X, Y and Z. All are proper rotations.
_TURNS = {
    "x": ("-y", "x", "z"), "y": ("x", "y", "z"), "z": ("x", "z", "-y"),
    "-x": ("y", "-x", "z"), "-y": ("x", "-y", "-z"), "-z": ("x", "-z", "y"),
}  # fmt: skip
_HOW_COMMON = np.array([-1.0, 0.5, 0.0, -1.0, -0.5, -1.0])
_CONVENTION_WEIGHT = 1.5

TYPICAL_LEG = 0.83  # metres
_UNITS = ((1.0, 0.3, 1.4), (0.01, 0.45, 1.25), (0.001, 0.45, 1.25), (0.0254, 0.68, 1.1))  # with the legs they allow
_ANKLE_HEIGHT = 0.075  # in legs


class UpAxis(NamedTuple):
    axis: str
    upright: bool  # whether the body mostly stands along it


def find_up_axis(joints: Array, fps: float, leg_length: float, convention: str | None) -> UpAxis:
    """The axis along which the body best stands on a steady floor.

    People also lie, swim and stand on their hands, so the format's convention has a head start, and a floor at zero
    counts for as much as an upright body.
    """
    frames = np.arange(0, len(joints), max(1, len(joints) // 64))
    body = joints[frames].astype(np.float64) / leg_length
    shoulders, hips, ankles = ((body[:, left] + body[:, right]) / 2 for left, right in ((4, 7), (10, 13), (12, 15)))
    rising = (unit(shoulders - hips) + unit(shoulders - ankles)) / 2
    upright = (np.clip(np.hstack([rising, -rising]), 0, 1) ** 2).mean(axis=0)
    lowest = np.sort(np.hstack([body.min(axis=1), -body.max(axis=1)]), axis=0)  # (frames, axes)
    floor, typical, high = (lowest[round(share * (len(lowest) - 1))] for share in (0.1, 0.5, 0.9))
    score = _HOW_COMMON + 5 * upright - 2 * np.log1p(4 * (typical - floor) + 2 * (high - typical))
    if min(length(hips[0]), length(body[0, 0])) > 0.07:  # a body that is centred on the origin shows no floor
        score += np.interp(floor, [-0.4, -0.15, -0.03, 0.15, 0.25, 1.2, 2.0], [-2.5, -2, 1.7, 1.7, 0.5, 0.5, 0])
        trunk = np.stack([np.hstack([hips, -hips]), np.hstack([shoulders, -shoulders])])
        lying = ((trunk > 0.05) & (trunk < 0.45)).all(axis=0).mean(axis=0) * (np.array(AXES) == (convention or "y"))
        score += lying * (2.3 + np.interp(floor, [-0.15, -0.03], [2.5, 0]))  # a limb may sink into the floor
        later = joints[np.minimum(frames + max(1, round(fps / 12)), len(joints) - 1)] / leg_length
        if _feet_never_rest(length(later - body)):
            score -= 3 * upright * ((floor < -0.05) | (floor > 0.2))
    if convention:
        score[AXES.index(convention)] += _CONVENTION_WEIGHT
        score[(upright < 0.25) & ~np.isin(AXES, ["y", "z", convention])] = -np.inf  # a floor alone is too little
    best = int(np.argmax(score))
    return UpAxis(AXES[best], bool(upright[best] > 0.35))


def _feet_never_rest(steps: Array) -> bool:
    """Whether both feet move more than the hips. Off the floor, such a body swims or hangs, and does not stand."""
    hips = median(steps[:, HIPS])
    return bool(median(steps[:, [LEFT_ANKLE, RIGHT_ANKLE]].min(axis=1)) > 1.5 * hips > 1e-4)


def find_scale(leg_length: float, declared: float | None) -> tuple[float, bool]:
    """Metres per unit of the file, and whether that is a real unit and not a rescaling to a typical body."""
    for metres, shortest, longest in (*([(declared, 0.45, 1.25)] if declared else []), *_UNITS):
        if shortest <= leg_length * metres <= longest:
            return metres, True
    return TYPICAL_LEG / leg_length, False


def stand_on_floor(joints: Array, up_axis: str, scale: float, leg_length: float) -> Array:
    """The joints in metres, Y up. The file's own floor is kept if the body touches it."""
    turn = _TURNS[up_axis]
    joints = joints.take(["xyz".index(axis[-1]) for axis in turn], axis=2)
    joints *= np.array([-scale if axis[0] == "-" else scale for axis in turn], joints.dtype)
    lowest = np.sort(joints[..., 1].min(axis=1))
    floor, leg = float(lowest[len(lowest) // 20]), leg_length * scale
    if not -0.01 * leg <= floor <= 2 * _ANKLE_HEIGHT * leg:
        joints[..., 1] += _ANKLE_HEIGHT * leg - floor
    return joints
