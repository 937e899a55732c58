"""Joint positions as arrays: our .npz, other people's, and bare .npy files."""

from functools import partial

import numpy as np

from app.arrays import Array
from app.errors import UnreadableFile
from app.formats.arrays.layouts import LAYOUTS, Layout
from app.formats.arrays.numpy_files import Archive, read_npy
from app.formats.limits import check_limit
from app.formats.nodes import NodeTree
from app.formats.reading import Source
from app.formats.take import Take
from app.formats.text import decode_text
from app.rigs.limbs import limbs_by_name
from app.rigs.proportions import judge
from app.rigs.rig import Rig, unique_names
from app.rigs.survey import Survey

_POSITION_KEYS = (
    "positions", "joints", "joint_positions", "global_positions", "joints3d", "joints_3d", "keypoints3d",
    "keypoints_3d", "positions_3d", "reconstruction", "xyz",
)  # fmt: skip
_NAME_KEYS = ("joints", "joint_names", "names")
_RATE_KEYS = ("fps", "frame_rate", "framerate", "mocap_framerate", "mocap_frame_rate")
_BODY_MODEL_KEYS = {"poses", "pose_body", "body_pose", "global_orient", "root_orient", "betas", "smpl_poses"}
_BODY_MODEL = "Run the body model, and save its joint positions, shaped (frames, joints, 3)."


def read_bare(source: Source) -> list[Take]:
    return _takes(read_npy(source.data), None, None, None)


def read_archive(source: Source) -> list[Take]:
    archive = Archive(source.data)
    if not archive.keys:
        raise UnreadableFile("The file is a ZIP archive. Unpack it, and send the files in it.", code="unknown_format")
    keys = [key for key in _POSITION_KEYS if key in archive.keys] or archive.keys[: len(archive.keys) == 1]
    key, positions = next(((key, array) for key in keys if (array := archive[key]).dtype.kind in "fiu"), ("", None))
    if _BODY_MODEL_KEYS & set(archive.keys) and key not in _POSITION_KEYS:
        raise UnreadableFile(
            f"The file holds the pose parameters of a body model such as SMPL, not positions. {_BODY_MODEL}",
            code="needs_body_model",
        )
    if positions is None:
        raise _malformed(f"The .npz has no `positions`, only: {', '.join(archive.keys[:20])}.")

    def first(options: tuple[str, ...]) -> Array | None:
        return next((archive[option] for option in options if option in archive.keys and option != key), None)

    names, rate, parents = first(_NAME_KEYS), first(_RATE_KEYS), first(("parents",))
    if rate is not None and (rate.size != 1 or rate.dtype.kind not in "fiu"):
        raise _malformed("`fps` is not one number.")
    if names is not None and names.dtype.kind not in "US":
        raise _malformed("`joints` holds numbers, not names.")
    return _takes(positions, names, None if rate is None else float(rate.item()), parents)


def _takes(positions: Array, names: Array | None, fps: float | None, parents: Array | None) -> list[Take]:
    clips = _as_clips(positions)
    count, frames, joints, _ = clips.shape
    for amount, unit in ((count, "takes"), (frames, "frames"), (joints, "joints")):
        check_limit(amount, unit)
    if names is not None and names.size != joints:
        raise _malformed(f"`joints` has {names.size} names, but `positions` has {joints} joints.")
    tree = None
    if parents is not None and parents.shape == (joints,) and parents.dtype.kind in "iu":
        tree = [parent if 0 <= parent < joints and parent != at else -1 for at, parent in enumerate(parents.tolist())]
        NodeTree(tree)  # refuses cycles
    warnings = []
    if names is not None:
        labels = [decode_text(name) if isinstance(name, bytes) else name for name in names.ravel().tolist()]
    elif layout := _likeliest_layout(clips[0]):
        labels = layout.names(joints)
        warnings.append(f"The array names no joints. They were taken to be in the order of {layout.name}.")
    else:
        labels = [str(joint) for joint in range(joints)]
    up_axis = None if names is None else "y"
    return [
        Take(
            f"take {at}" if count > 1 else None, frames, fps, partial(_rig, labels, clip, tree), up_axis, None, warnings
        )
        for at, clip in enumerate(clips)
    ]


def _rig(names: list[str], positions: Array, parents: list[int] | None) -> Rig:
    def pose(frames: Array, joints: Array) -> Array:
        posed = positions[frames].take(joints, axis=1).astype(np.float32, copy=False)
        posed[~posed.any(axis=(1, 2))] = np.nan  # padding, or a frame in which nobody was detected
        return posed

    return Rig(unique_names(names), parents, len(positions), pose)


def _as_clips(array: Array) -> Array:
    """The array as (takes, frames, joints, 3)."""
    shape = array.shape
    if array.dtype.kind not in "fiu":
        raise _malformed("The array holds text.")
    if not array.size:
        raise UnreadableFile(f"The array is empty: its shape is {shape}. Save it with its frames.", code="no_animation")
    if array.ndim == 2 and shape[1] in (251, 263):
        raise UnreadableFile(
            "The array holds HumanML3D or KIT-ML features, not positions. Send the file of the same name from "
            "`new_joints`, or what `recover_from_ric` gives.",
            code="needs_body_model",
        )
    if array.ndim == 2 and shape[1] % 3 == 0 and shape[1] >= 36:
        array = array.reshape(shape[0], -1, 3)
    array = array[None] if array.ndim == 3 else array
    if array.ndim == 4 and array.shape[2:] != (3, 3):
        if array.shape[3] in (3, 4):  # a fourth value is a confidence
            return array[..., :3]
        if array.shape[2] == 3 and array.shape[3] > 4:  # as text-to-motion models write it
            return array.transpose(0, 3, 1, 2)
    cause = "holds 2D points" if shape[-1:] == (2,) else "does not hold 3D joint positions"
    raise _malformed(f"The array has the shape {shape}, so it {cause}.")


def _likeliest_layout(positions: Array) -> Layout | None:
    """Of the layouts with this many joints, the one that makes the most human body."""
    costs = {}
    for layout in LAYOUTS:
        if positions.shape[1] in layout.sizes:
            survey = Survey(_rig(layout.names(positions.shape[1]), positions, None))
            if (limbs := limbs_by_name(survey, {})) and not judge(survey.points[:, limbs.joints]).impossible:
                costs[layout] = limbs.cost
    return min(costs, key=lambda layout: costs[layout], default=None)


def _malformed(cause: str) -> UnreadableFile:
    return UnreadableFile(
        f"{cause} Save `positions` (frames, joints, 3), `fps` and `joints` (their names) with numpy.savez.",
        code="malformed_file",
    )
