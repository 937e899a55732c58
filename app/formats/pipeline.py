"""From a file to a Reading."""

import io
import re

import numpy as np

from app.errors import UnreadableFile, UnusableRig
from app.formats import amc, bvh
from app.formats.reading import Reading, ReadOptions, Source
from app.formats.take import Take
from app.motion import JOINTS, MIN_SECONDS, Motion
from app.motion.rig import Rig

_NAMES = (
    "hips|hip|root", "chest|lowerneck|spine2", "neck|head", "head|head_end",
    *(f"{side}_?({names})" for side in ("(l|left)", "(r|right)")
      for names in ("humerus|shldr|arm|shoulder", "radius|forearm|elbow", "wrist|hand")),
    *(f"{side}_?({names})" for side in ("(l|left)", "(r|right)")
      for names in ("femur|thigh|upleg|hip", "tibia|shin|leg|knee", "foot|ankle")),
)  # fmt: skip


def read_file(source: Source, options: ReadOptions) -> Reading:
    if source.data[:2] == b"PK":
        arrays = np.load(io.BytesIO(source.data))
        rig = Rig.from_positions(arrays["joints"].tolist(), arrays["positions"])
        kind, take = "npz", Take(None, rig.frames, float(arrays["fps"]), lambda: rig)
    elif b"HIERARCHY" in source.data[:1000]:
        kind, take = "bvh", bvh.read(source)[0]
    elif source.name.lower().endswith(".amc"):
        kind, take = "amc", amc.read(source)[0]
    else:
        raise UnreadableFile("The file is not BVH, AMC or NPZ. Export it as one of them.", code="unknown_format")
    rig, fps = take.rig(), options.fps or take.fps or 30.0
    if rig.frames / fps < MIN_SECONDS:
        raise UnreadableFile(f"The clip is shorter than {MIN_SECONDS} s. Send a longer one.", code="too_short")
    chosen: list[int] = []
    for joint, pattern in zip(JOINTS, _NAMES, strict=True):
        found = [i for i, name in enumerate(rig.names) if re.fullmatch(pattern, name, re.I) and i not in chosen]
        if not found:
            raise UnusableRig(f"No joint was found for {joint}. Pass a joint_map.", code="missing_joints")
        chosen.append(found[0])
    positions = rig.pose(np.arange(kind == "bvh", rig.frames), np.array(chosen))
    if kind != "npz":
        positions *= take.metres_per_unit or 0.85 / Motion(positions, fps).leg_length
    positions[..., 1] -= positions[..., 1].min()
    joint_map = {joint: rig.names[index] for joint, index in zip(JOINTS, chosen, strict=True)}
    return Reading(Motion(positions, fps), kind, joint_map, "y", warnings=take.warnings)


def warm_up() -> None:
    """Kernels compile on first use."""
