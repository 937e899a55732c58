"""From one body's rig to a Motion."""

from typing import NamedTuple

import numpy as np

from app.errors import UnusableRig
from app.motion.joints import JOINTS
from app.motion.motion import Motion
from app.rigs.gaps import fill_gaps
from app.rigs.grounding import TYPICAL_LEG, find_scale, find_up_axis, stand_on_floor
from app.rigs.mapping import map_rig
from app.rigs.mending import mend
from app.rigs.rest_pose import without_rest_pose
from app.rigs.rig import Rig

_CHUNK_VALUES = 1 << 18  # frames times points that are posed at once
_FURTHEST_LEGS = 1e6  # beyond this, single precision cannot tell one joint from the next


class Conventions(NamedTuple):
    """What a file declares or its format implies. The body can overrule both."""

    up_axis: str | None = "y"
    metres_per_unit: float | None = None
    keeps_first_frames: bool = False  # our own format is taken frame for frame
    binding_up_axis: bool = False  # the file states it or its format prescribes it, which is more than a habit


class Converted(NamedTuple):
    motion: Motion
    joint_map: dict[str, str]
    up_axis: str
    warnings: list[str]


def convert(
    rig: Rig,
    fps: float,
    conventions: Conventions = Conventions(),  # noqa: B008
    *,
    joint_map: dict[str, str] | None = None,
    up_axis: str | None = None,
) -> Converted:
    mapping = map_rig(rig, joint_map)
    rig, leg_length = mapping.rig, mapping.verdict.leg_length
    step = max(64, _CHUNK_VALUES // len(rig.names))
    points = np.empty((rig.frames, len(mapping.points), 3), np.float32)
    for start in range(0, rig.frames, step):
        points[start : start + step] = rig.pose(
            np.arange(start, min(start + step, rig.frames)), np.array(mapping.points)
        )
    points, gap_warnings = fill_gaps(points, [rig.names[point] for point in mapping.points], fps)
    joints = np.empty((len(points), len(JOINTS), 3), np.float32)
    for start in range(0, len(points), step):
        joints[start : start + step] = mapping.place(points[start : start + step])
    del points
    if not max(joints.max(), -joints.min()) < _FURTHEST_LEGS * leg_length:
        raise UnusableRig(
            "Some joints are impossibly far from the origin, so the file is damaged. Export it again.", code="not_human"
        )
    warnings = mapping.warnings + gap_warnings

    if not conventions.keeps_first_frames:
        joints, rest_warnings = without_rest_pose(joints, fps, leg_length)
        warnings += rest_warnings
    if (joints[:: max(1, len(joints) // 61)] == joints[-1]).all():
        warnings.append("The body does not move: the clip holds one pose.")
    if np.ptp(joints[:: max(1, len(joints) // 8)], axis=1).max(axis=0).min() < 1e-4 * leg_length:
        warnings.append("The body is flat, as 2D keypoints are, so it will match 3D motion poorly.")
    if up_axis is None:
        up_axis, upright = find_up_axis(joints, fps, leg_length, conventions.up_axis, conventions.binding_up_axis)
        if up_axis != (conventions.up_axis or "y") and (conventions.up_axis or not upright):
            warnings.append(f"The up axis was taken to be {up_axis}, from the body. Pass `up_axis` if that is wrong.")
        elif not upright:
            warnings.append(
                f"The body is seldom upright, so {up_axis} was kept as up. Pass `up_axis` if that is wrong."
            )
    scale, is_unit = find_scale(leg_length, conventions.metres_per_unit)
    if not is_unit:
        warnings.append(f"No common unit fits the body's size, so it was scaled to legs of {TYPICAL_LEG} m.")
    motion, mended = mend(Motion(stand_on_floor(joints, up_axis, scale, leg_length), fps))
    return Converted(motion, mapping.joint_map, up_axis, warnings + mended)
