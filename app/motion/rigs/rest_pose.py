"""The T-pose that many exporters put before the motion. Left in, it is a spike in every velocity."""

import numpy as np

from app.arrays import Array
from app.motion.rigs.survey import dot, length, median, unit

_LONGEST_SECONDS = 2.0
_BLEND_SECONDS = 0.07  # a filter or a retarget smears the jump over about this long
_UPPER, _MIDDLE, _LOWER = [4, 7, 10, 13], [5, 8, 11, 14], [6, 9, 12, 15]


def leading_rest_frames(joints: Array, fps: float, leg_length: float) -> int:
    """How many frames at the start hold one pose, or jump from it into the motion."""
    blend = round(_BLEND_SECONDS * fps) if fps >= 48 else 1
    start = joints[: round(_LONGEST_SECONDS * fps) + 4 * blend + 8] / leg_length
    moves = np.diff(start, axis=0) * fps
    speeds = length(moves).mean(axis=1)  # legs per second
    moved = np.flatnonzero(speeds > 1e-4 * fps)
    if not len(moved) or len(speeds) < moved[0] + blend + 2:
        return 0
    first = int(moved[0])
    after = slice(first + blend, first + 3 * blend + 6)
    if not _is_rest_pose(start[0]):  # any other pose needs a jump that no body could make
        return first + 1 if speeds[first] > max(8 * speeds[first + 1 : after.stop].max(), 0.1 * fps, 12) else 0
    limb_speeds = length(moves - moves[:, :1]).mean(axis=1)
    usual = float(median(limb_speeds[after]))
    if speeds[first] < max(3 * median(speeds[after]), 0.04 * fps, 2) and limb_speeds[first] < max(3 * usual, 3):
        return 0
    smeared = limb_speeds[first + 1 : first + blend] > max(1.5 * usual, 1)
    return first + 1 + int(np.cumprod(smeared).sum())


def _is_rest_pose(pose: Array) -> bool:
    """Straight legs side by side, and arms that are straight or nearly so."""
    upper, lower = unit(pose[_MIDDLE] - pose[_UPPER]), unit(pose[_LOWER] - pose[_MIDDLE])
    straight = dot(upper, lower)
    return bool(straight[:2].min() > 0.75 and straight[2:].min() > 0.9 and dot(upper[2], upper[3]) > 0.7)
