"""FBX files, binary and ASCII. ufbx evaluates each node's whole transform, in a child process."""

from collections.abc import Iterator
from contextlib import contextmanager
from functools import partial

import numpy as np

from app.arrays import Array, Arrays
from app.errors import UnreadableFile
from app.formats.child import Child, start_child
from app.formats.limits import MAX_FPS, MIN_FPS, check_limit
from app.formats.nodes import DEFAULT_FPS, NodeTree
from app.formats.reading import Source
from app.formats.take import Take
from app.formats.text import narrow_bytes
from app.motion.rig import Rig, unique_names

BINARY_MAGIC = b"Kaydara FBX Binary"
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
    with start_child("app.formats.fbx_child", len(data)) as child:
        yield _takes(child, _ask(child, data))


def _ask(child: Child, question: Arrays | bytes) -> Arrays:
    answer = child.ask(question)
    if "error" in answer:
        raise UnreadableFile(
            f"The FBX is damaged or cut ({answer['error']}). Export it again, as FBX 2013 or later.",
            code="malformed_file",
        )
    return answer


def _takes(child: Child, scene: Arrays) -> list[Take]:
    check_limit(scene["counts"][0], "joints")
    check_limit(scene["counts"][1], "takes")
    names = unique_names(name or f"node{at}" for at, name in enumerate(scene["names"].tolist()))
    parents = scene["parents"].tolist()
    tree = NodeTree(parents, np.flatnonzero(scene["unscaled"]))
    fps, metres_per_unit, up_axis = scene["settings"].tolist()
    fps = fps if MIN_FPS <= fps <= MAX_FPS else DEFAULT_FPS
    fps = float(round(fps)) if abs(fps / round(fps) - 1) < 1e-4 else fps  # 90.0009 comes from a rounded frame time

    def rig(take: int, begin: float, frames: int) -> Rig:
        def transforms(frames: Array, nodes: Array) -> Array:
            return _ask(child, {"take": np.array(take), "times": begin + frames / fps, "nodes": nodes})["transforms"]

        return Rig(names, parents, frames, partial(tree.pose, transforms))

    takes = []
    for take, (name, (begin, end)) in enumerate(zip(scene["takes"].tolist(), scene["spans"].tolist(), strict=True)):
        frames = round(max(end - begin, 0) * fps) + 1
        posed = partial(rig, take, begin, frames)
        moves = bool(scene["moves"][take])
        takes.append(
            Take(name or f"take {take}", frames, fps, posed, _UP_AXES[int(up_axis)], metres_per_unit, moves=moves)
        )
    return takes
