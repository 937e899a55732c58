"""How a file's joints turn, and how they rest. Search needs only positions; a cut needs these too."""

from collections.abc import Callable, Sequence
from dataclasses import dataclass
from enum import IntEnum
from typing import NamedTuple

from app.arrays import Array


class NodeKind(IntEnum):
    PLAIN = 0  # a group or a locator, or a node of which the file says nothing
    BONE = 1
    TIP = 2  # only marks where its parent ends, as an End Site does
    SCENERY = 3  # a mesh, a camera, a light, or the scene itself


class Poses(NamedTuple):
    """In the world. Scales move the positions, and are no part of the rotations."""

    positions: Array  # (frames, nodes, 3)
    rotations: Array  # (frames, nodes, 3, 3)


class Rest(NamedTuple):
    pose: Poses  # of one frame
    sizes: Array  # (nodes,): each one's scale in the world, as one number


@dataclass(frozen=True, eq=False)
class Armature:
    """The file's whole tree, in its own axes and unit. It stays whole when a rig is narrowed to one body."""

    names: list[str]
    parents: list[int]
    kinds: Sequence[int]  # of NodeKind
    rest: Callable[[Array], Rest]  # from nodes
    pose: Callable[[Array, Array], Poses]  # from frames and nodes
    channels: list[str] | None = None  # as in a BVH, with moves in lower case and turns in upper: "xyzZXY"
