"""What a moving body says about the direction of gravity.

A straight body looks alike standing and lying, so its long axis says little. What tells them apart is what rests on
the floor, which way the arms hang, and whether the feet or the hips keep still.
"""

import numpy as np

from app.arrays import Array
from app.motion.joints import HIPS, Body
from app.rigs.survey import length, median, unit

_SHOULDERS, _ELBOWS, _WRISTS, _HIPS, _KNEES, _ANKLES = ([left, left + 3] for left in (4, 5, 6, 10, 11, 12))


def evidence_for_up(joints: Array, fps: float, leg_length: float, camera: bool) -> tuple[Array, Array]:
    """For x, y, z, -x, -y and -z: the log odds that it points up, and how upright the body is along it.

    Most weights are from a logistic fit to excerpts of real takes, with their floors and roots moved about.
    Where the origin may be a `camera`, a floor below it is no surprise.
    """
    frames = np.arange(0, len(joints), max(1, len(joints) // 64))
    body = joints[frames].astype(np.float64) / leg_length
    later = joints[np.minimum(frames + max(1, round(fps / 12)), len(joints) - 1)] / leg_length
    shoulders, hips = (body[:, pair].mean(axis=1) for pair in (_SHOULDERS, _HIPS))
    upright = uprightness(body)
    lowest = _signed(body).min(axis=1)
    heights = _signed(body) - lowest[:, None]  # (frames, joints, axes)
    floor, high = np.sort(lowest, axis=0)[[round(share * (len(lowest) - 1)) for share in (0.1, 0.9)]]
    across_hips = body[:, _HIPS[0]] - body[:, _HIPS[1]]
    leftwards = _signed(unit(across_hips + body[:, _SHOULDERS[0]] - body[:, _SHOULDERS[1]]))
    forwards = _signed(unit(np.cross(across_hips, shoulders - hips)))

    arms_rise = _signed(unit(body[:, _ELBOWS] - body[:, _SHOULDERS])).mean(axis=(0, 1))
    feet_uneven = np.minimum(np.ptp(heights[:, _ANKLES], axis=1).min(axis=0), 0.2)
    on_hands_and_legs = np.maximum(heights[:, _WRISTS].min(axis=1), heights[:, _KNEES + _ANKLES].min(axis=1)) < 0.1
    flat_side = np.sort(heights, axis=1)[:, 3] < 0.12  # a wall as often as a floor
    evidence = (
        upright * (1.1 - 3.5 * arms_rise - 6.1 * feet_uneven - 2.3 * _feet_over_hips(length(later - body)))
        - 1.4 * np.roll(upright, 3)  # upside down
        - 3.9 * np.abs(leftwards).mean(axis=0)  # on one side
        - 0.9 * np.log(0.01 + high - floor)  # an unsteady floor
        - 0.6 * np.log(0.02 + forwards.std(axis=0))  # people turn about the vertical more than they pitch
        + 3.4 * on_hands_and_legs.mean(axis=0)
        - 1.5 * flat_side.mean(axis=0)
    )
    if min(length(hips[0]), length(body[0, HIPS])) > 0.07:  # a body that is centred on the origin shows no floor
        trunk = _signed(np.stack([hips, shoulders]))
        at_zero = np.interp(floor, [-0.3, -0.15, -0.05, -0.03, 0.15, 0.25], [-2.9, -1.2, 1.7, 2, 2, 0])
        at_zero = np.maximum(at_zero, 0) if camera else at_zero
        lying = ((trunk > 0.05) & (trunk < 0.45)).all(axis=0).mean(axis=0)
        evidence += at_zero + lying * (0.6 + np.maximum(1 - at_zero, 0))  # a lying body's limb may sink into the floor
        evidence += 2 * upright * ((floor > -0.03) & (high < 0.25) & (feet_uneven < 0.05))  # both feet stand on it
    return evidence, upright


def evidence_from_half(joints: Array, leg_length: float, body: Body) -> tuple[Array, Array]:
    """The same for half a body, which shows too little for more than its long axis and, with legs, its floor."""
    poses = joints[:: max(1, len(joints) // 64)].astype(np.float64) / leg_length
    if body == "upper":
        upright = _along(unit(poses[:, _SHOULDERS].mean(axis=1) - poses[:, HIPS]))
        return 3 * upright, upright
    upright = _along(unit(poses[:, _HIPS + _KNEES].mean(axis=1) - poses[:, _ANKLES].mean(axis=1)))
    heights = _signed(poses[:, _HIPS + _KNEES + _ANKLES])
    low, high = np.quantile(heights.min(axis=1), [0.1, 0.9], axis=0)
    on_floor = (low > -0.03) & (low < 0.25) & (high < 0.6)
    lying = ((heights[:, :2] > 0.05) & (heights[:, :2] < 0.3)).all(axis=1).mean(axis=0)
    return 3.5 * upright + on_floor * (2 + 2 * lying), upright


def uprightness(poses: Array) -> Array:
    """From 0 to 1 for each axis: how much the body stands along it."""
    shoulders, hips, ankles = (poses[:, pair].mean(axis=1) for pair in (_SHOULDERS, _HIPS, _ANKLES))
    return _along((unit(shoulders - hips) + unit(shoulders - ankles)) / 2)


def _along(directions: Array) -> Array:
    return (np.clip(_signed(directions), 0, 1) ** 2).mean(axis=0)


def _signed(vectors: Array) -> Array:
    return np.concatenate([vectors, -vectors], axis=-1)


def _feet_over_hips(steps: Array) -> float:
    """From -1 where a foot keeps still under moving hips, as in standing, to 1 where both feet move the more."""
    hips, stiller_foot = median(steps[:, HIPS]), median(steps[:, _ANKLES].min(axis=1))
    return float(np.clip(np.log((stiller_foot + 1e-3) / (hips + 1e-3)), -1, 1)) if hips > 1e-5 else 0.0
