"""glTF 2 animations, in JSON or GLB, and VRM animations. Meshes are never looked at."""

from functools import partial
from typing import Any, NamedTuple

import numpy as np

from app.arrays import Array
from app.formats.assimp import find_pivots, without_doubled_pivots
from app.formats.gltf.buffers import MissingBuffer
from app.formats.gltf.document import Document, damaged
from app.formats.limits import check_limit
from app.formats.nodes import DEFAULT_FPS, TRANSFORM_WIDTH, NodeTree
from app.formats.reading import Source
from app.formats.take import Take
from app.rigs.rig import Rig, unique_names

_PATHS = {"translation": slice(0, 3), "rotation": slice(3, 7), "scale": slice(7, 10)}
_VRM_BONES = {
    f"{side}{bone}": f"{side}_{joint}"
    for side in ("left", "right")
    for bone, joint in zip(
        ("UpperArm", "LowerArm", "Hand", "UpperLeg", "LowerLeg", "Foot"),
        ("shoulder", "elbow", "wrist", "hip", "knee", "ankle"),
        strict=True,
    )
}


class Channel(NamedTuple):
    node: int
    path: str
    times: Array
    values: Array  # (keys, width); for CUBICSPLINE (keys, 3, width): in-tangent, value, out-tangent
    interpolation: str
    varies: bool

    def at(self, times: Array) -> Array:
        last = len(self.times) - 1
        # A frame that falls on a key must not slip before it through rounding.
        before = np.clip(
            np.searchsorted(self.times, (times * (1 + 2e-7) + 1e-6).astype(np.float32), "right") - 1, 0, last
        )
        after = np.minimum(before + 1, last)
        gap = (self.times[after] - self.times[before])[:, None].astype(np.float64)
        share = np.clip((times - self.times[before])[:, None] / np.maximum(gap, 1e-9), 0, 1)
        start, end = self.values[before], self.values[after]
        if self.interpolation == "STEP":
            return start
        if self.interpolation == "CUBICSPLINE":
            ease = share**2 * (3 - 2 * share)
            tangents = share * (1 - share) * gap * ((1 - share) * start[:, 2] - share * end[:, 0])
            return start[:, 1] + ease * (end[:, 1] - start[:, 1]) + tangents
        if self.path != "rotation":
            return start + share * (end - start)
        cosine = (start * end).sum(axis=1, keepdims=True)
        angle = np.maximum(np.arccos(np.minimum(np.abs(cosine), 1)), 1e-4)
        return (np.sin((1 - share) * angle) * start + np.copysign(np.sin(share * angle), cosine) * end) / np.sin(angle)


def read(source: Source) -> list[Take]:
    document = Document(source)
    nodes, animations = document.json.get("nodes", []), document.json.get("animations", [])
    check_limit(len(nodes), "joints")
    check_limit(len(animations), "takes")
    parents = [-1] * len(nodes)
    for parent, node in enumerate(nodes):
        for child in node.get("children", []):
            document.item("nodes", child)
            parents[child] = parent
    tree = NodeTree(parents)
    names = unique_names(str(node.get("name") or f"node{at}") for at, node in enumerate(nodes))
    rest = np.array([_rest_transform(node) for node in nodes], np.float32).reshape(-1, TRANSFORM_WIDTH)
    declared, pivots = _vrm_bones(document), find_pivots(names)
    skinned = {joint for skin in document.json.get("skins", []) for joint in skin.get("joints", [])}
    bones = frozenset(skinned.intersection(range(len(nodes))))
    meshes = frozenset(at for at, node in enumerate(nodes) if _holds_an_object(node))

    def rig(rest: Array, channels: list[Channel], begin: float, fps: float, count: int) -> Rig:
        def transforms(frames: Array, wanted: Array) -> Array:
            local = np.tile(rest[wanted], (len(frames), 1, 1))
            slots = {node: slot for slot, node in enumerate(wanted.tolist())}
            for channel in channels:
                if channel.node in slots:
                    local[:, slots[channel.node], _PATHS[channel.path]] = channel.at(begin + frames / fps)
            return local

        armature = tree.armature(names, transforms, rest, bones, meshes)
        return Rig(names, parents, count, partial(tree.pose, transforms), declared, bones, meshes, armature=armature)

    takes = []
    for number, animation in enumerate(animations):
        name = str(animation.get("name") or f"take {number}")
        try:
            channels = _channels(document, animation)
        except MissingBuffer as refusal:
            takes.append(Take.unreadable(name, refusal))
            continue
        moves = any(channel.varies for channel in channels)
        begin = min((float(channel.times[0]) for channel in channels), default=0.0)
        end = max((float(channel.times[-1]) for channel in channels), default=0.0)
        fps = _rate(channels)
        frames = round((end - begin) * fps) + 1
        offsets = {channel.node: channel.values[0] for channel in channels if channel.path == "translation"}
        own_rest = without_doubled_pivots(pivots, rest, offsets, {channel.node for channel in channels})
        warnings = [] if own_rest is rest else ["Assimp applied the joints' pivots twice, which was undone."]
        posed = partial(rig, own_rest, channels, begin, fps, frames)
        takes.append(Take(name, frames, fps, posed, "y", 1.0, warnings, moves))
    return takes


def _channels(document: Document, animation: dict[str, Any]) -> list[Channel]:
    channels = {}
    for channel in animation["channels"]:
        node, path = channel["target"].get("node"), channel["target"]["path"]
        if node is None or path not in _PATHS:
            continue
        document.item("nodes", node)
        sampler = animation["samplers"][channel["sampler"]]
        interpolation = sampler.get("interpolation", "LINEAR")
        times, values = document.accessor(sampler["input"])[:, 0], document.accessor(sampler["output"])
        shape = (len(times), *([3] if interpolation == "CUBICSPLINE" else []), 4 if path == "rotation" else 3)
        if values.size != np.prod(shape) or values.shape[1] != shape[-1]:
            raise damaged(f"a {path} channel has {len(times)} times and {len(values)} values")
        if not document.trend(sampler["input"]).rises:
            raise damaged("the times of a channel do not rise")
        varies = document.trend(sampler["output"]).varies
        channels[node, path] = Channel(node, path, times, values.reshape(shape), interpolation, varies)
    return list(channels.values())


def _rate(channels: list[Channel]) -> float:
    """glTF states no rate: it is that of the densest keys, if they lie on a grid."""
    times = max((channel.times for channel in channels), key=len, default=np.zeros(0))
    steps = np.diff(times[:2000].astype(np.float64))
    if len(steps := steps[steps > 1e-4]) < 2:
        return DEFAULT_FPS
    counts = np.round(steps / np.percentile(steps, 20))
    fps = float(counts.sum() / steps.sum())
    if not 20 <= fps <= 1000 or np.mean(np.abs(steps * fps - counts) < 0.1) < 0.9:
        return DEFAULT_FPS
    return float(round(fps)) if abs(fps - round(fps)) < 0.01 else fps


def _holds_an_object(node: dict[str, Any]) -> bool:
    return "mesh" in node or "camera" in node or "KHR_lights_punctual" in (node.get("extensions") or {})


def _rest_transform(node: dict[str, Any]) -> list[float]:
    if "matrix" not in node:
        x, y, z = node.get("translation", (0, 0, 0))
        i, j, k, w = node.get("rotation", (0, 0, 0, 1))
        width, height, depth = node.get("scale", (1, 1, 1))
        return [x, y, z, i, j, k, w, width, height, depth]
    from scipy.spatial.transform import Rotation  # slow to import, and few files need it

    matrix = np.array(node["matrix"], float).reshape(4, 4).T
    scale = np.linalg.norm(matrix[:3, :3], axis=0) * np.sign(np.linalg.det(matrix[:3, :3]))
    rotation = Rotation.from_matrix(matrix[:3, :3] / scale) if scale.all() else Rotation.identity()
    return [*matrix[:3, 3], *rotation.as_quat(), *scale]


def _vrm_bones(document: Document) -> dict[str, int]:
    """The limbs that a VRM humanoid declares. VRM 0 lists them; later versions key them by name."""
    extensions = document.json.get("extensions") or {}
    for name in ("VRMC_vrm_animation", "VRMC_vrm", "VRM"):
        if bones := extensions.get(name, {}).get("humanoid", {}).get("humanBones"):
            bones = {bone.get("bone"): bone for bone in bones} if isinstance(bones, list) else bones
            declared = {joint: bones[bone]["node"] for bone, joint in _VRM_BONES.items() if bone in bones}
            return {joint: node for joint, node in declared.items() if node in range(len(document.json["nodes"]))}
    return {}
