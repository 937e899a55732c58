"""Motion files to import."""

import json
from functools import cache
from urllib.parse import quote

import numpy as np

from app.demo import generate, to_bvh, to_npz
from app.motion.joints import JOINTS, PARENTS


@cache
def content(suffix=".bvh", action="walk", seed=0):
    return (to_npz if suffix == ".npz" else to_bvh)(generate(action, seed, seconds=1.5))


def write(path, action="walk", seed=0):
    path.parent.mkdir(parents=True, exist_ok=True)
    path.write_bytes(content(path.suffix, action, seed))
    return path


def write_gltf(path, takes, buffer_name="the curves.bin"):
    """A .gltf and its .bin, with an animation for each of `takes`, which maps names to actions."""
    scene = {"asset": {"version": "2.0"}, "scenes": [{"nodes": [0]}], "accessors": [], "bufferViews": []}
    blob = bytearray()

    def accessor(values, kind):
        data = np.ascontiguousarray(values, "<f4").tobytes()
        scene["bufferViews"].append({"buffer": 0, "byteOffset": len(blob), "byteLength": len(data)})
        view = len(scene["accessors"])
        scene["accessors"].append({"bufferView": view, "componentType": 5126, "count": len(values), "type": kind})
        blob.extend(data)
        return view

    scene["animations"] = []
    for name, action in takes.items():
        motion = generate(action, seconds=2)
        offsets = motion.positions.copy()
        offsets[:, 1:] -= motion.positions[:, PARENTS[1:]]
        times = accessor(np.arange(motion.frames) / motion.fps, "SCALAR")
        samplers = [{"input": times, "output": accessor(offsets[:, joint], "VEC3")} for joint in range(16)]
        channels = [{"sampler": joint, "target": {"node": joint, "path": "translation"}} for joint in range(16)]
        scene["animations"].append({"name": name, "samplers": samplers, "channels": channels})
    scene["nodes"] = [{"name": name, "translation": offsets[0, joint].tolist()} for joint, name in enumerate(JOINTS)]
    for joint, parent in list(enumerate(PARENTS))[1:]:
        scene["nodes"][parent].setdefault("children", []).append(joint)
    scene["buffers"] = [{"uri": quote(buffer_name), "byteLength": len(blob)}]
    path.write_text(json.dumps(scene))
    (path.parent / buffer_name).write_bytes(blob)
    return path


def stored(client, field="label"):
    return {clip["id"]: clip[field] for clip in client.iter_clips()}
