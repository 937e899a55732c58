"""FBX files, binary and ASCII. ufbx evaluates each node's whole transform, in a child process."""

from collections.abc import Iterator
from contextlib import contextmanager
from functools import partial

import numpy as np

from app.arrays import Array, Arrays
from app.errors import UnreadableFile
from app.formats import assimp
from app.formats.child import Child, start_child
from app.formats.fbx import BINARY_MAGIC
from app.formats.limits import MAX_FPS, MIN_FPS, check_limit
from app.formats.nodes import DEFAULT_FPS, NodeTree
from app.formats.reading import Source
from app.formats.take import Take, Timing
from app.formats.text import narrow_bytes
from app.rigs.rig import Rig, unique_names

_AGAIN = "Export it again, as FBX 2013 or later."
_NOT_BY_ASSIMP = "Assimp wrote it, and its version 5.2.5 breaks binary FBX. Send the file it was made from, or a GLB."
_UP_AXES = ("x", "-x", "y", "-y", "z", "-z", "y")  # by ufbx's CoordinateAxis; the last is its UNKNOWN


@contextmanager
def opened(source: Source) -> Iterator[list[Take]]:
    """The takes, whose rigs can be posed until the context ends."""
    data = source.data
    if not data.startswith(BINARY_MAGIC):
        data = narrow_bytes(data).removeprefix(b"\xef\xbb\xbf").rstrip(b"\0")
        data = data if b"\n" in data[:4096] else data.replace(b"\r", b"\n")  # a comment ends only at a line feed
        if data.count(b"{") > data.count(b"}"):
            raise UnreadableFile("The FBX ends inside a block, so it is cut. Export it again.", code="truncated_file")
    by_assimp = assimp.SIGNATURE in data[:2048]
    with start_child("app.formats.fbx.parser", len(data)) as child:
        yield _takes(child, _ask(child, data, _NOT_BY_ASSIMP if by_assimp else _AGAIN), by_assimp)


def _ask(child: Child, question: Arrays | bytes, remedy: str = _AGAIN) -> Arrays:
    answer = child.ask(question)
    if "error" in answer:
        raise UnreadableFile(f"The FBX is damaged or cut ({answer['error']}). {remedy}", code="malformed_file")
    return answer


def _takes(child: Child, scene: Arrays, by_assimp: bool) -> list[Take]:
    check_limit(scene["counts"][0], "joints")
    check_limit(scene["counts"][1], "takes")
    names = unique_names(name or f"node{at}" for at, name in enumerate(scene["names"].tolist()))
    parents = scene["parents"].tolist()
    tree = NodeTree(parents, np.flatnonzero(scene["unscaled"]))
    bones, meshes = (frozenset(scene[kind].tolist()) for kind in ("bones", "meshes"))
    fps, metres_per_unit, up_axis = scene["settings"].tolist()
    fps = fps if MIN_FPS <= fps <= MAX_FPS else DEFAULT_FPS
    fps = float(round(fps)) if abs(fps / round(fps) - 1) < 1e-4 else fps  # 90.0009 comes from a rounded frame time

    def rig(take: int, begin: float, step: float, frames: int) -> Rig:
        def transforms(frames: Array, nodes: Array) -> Array:
            return _ask(child, {"take": np.array(take), "times": begin + frames * step, "nodes": nodes})["transforms"]

        armature = tree.armature(names, transforms, scene["rest"], bones, meshes)
        return Rig(names, parents, frames, partial(tree.pose, transforms), {}, bones, meshes, armature=armature)

    takes = []
    for take, (name, (begin, end)) in enumerate(zip(scene["takes"].tolist(), scene["spans"].tolist(), strict=True)):
        frames = round(max(end - begin, 0) * fps) + 1
        timing = Timing(begin, 1 / fps, frames, fps, [])
        if by_assimp:
            stop, first, last, keys = _ask(child, {"take": np.array(take)})["keys"].tolist()
            timing = assimp.fbx_timing(stop, first, last, int(keys)) if keys else timing
        posed = partial(rig, take, timing.begin, timing.step, timing.frames)
        name, up, moves = name or f"take {take}", _UP_AXES[int(up_axis)], bool(scene["moves"][take])
        takes.append(Take(name, timing.frames, timing.fps, posed, up, metres_per_unit, timing.warnings, moves))
    return takes
