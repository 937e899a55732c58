"""Skeletons that are posed by a row of numbers per frame, as BVH and Acclaim have them."""

import math
from typing import NamedTuple

import numpy as np

from app.arrays import Array
from app.jit import kernel

MOVE, TURN, STRETCH = 0, 3, 6  # a channel's kind is MOVE or TURN plus its axis, or STRETCH


class EulerChain(NamedTuple):
    """Joints, parents first. A joint's rotation is `axes` @ its turns, in the order listed, @ `axes` transposed."""

    parents: Array  # (joints,), -1 at a root
    offsets: Array  # (joints, 3), from the parent; a MOVE channel replaces its coordinate
    axes: Array  # (joints, 3, 3)
    first_channel: Array  # (joints + 1,), where each joint's rows start in `channels`
    channels: Array  # (channels, 2): the kind, and the column that holds its value
    radians_per_unit: float

    def pose(self, values: Array, joints: Array) -> Array:
        """Positions of `joints`, shaped (frames, joints, 3), from `values` shaped (frames, columns)."""
        positions = np.empty((len(values), len(joints), 3), np.float32)
        _pose(*self, values, np.asarray(joints, np.int64), positions)
        return positions


def build_chain(
    parents: list[int],
    offsets: Array,
    channels: list[list[tuple[int, int]]],
    axes: Array | None = None,
    radians_per_unit: float = math.pi / 180,
) -> EulerChain:
    return EulerChain(
        np.array(parents, np.int64),
        np.array(offsets, np.float64),
        np.tile(np.eye(3), (len(parents), 1, 1)) if axes is None else np.array(axes, np.float64),
        np.cumsum([0, *map(len, channels)], dtype=np.int64),
        np.array([channel for own in channels for channel in own], np.int64).reshape(-1, 2),
        radians_per_unit,
    )


@kernel
def _pose(
    parents: Array,
    offsets: Array,
    axes: Array,
    first_channel: Array,
    channels: Array,
    radians_per_unit: float,
    values: Array,
    joints: Array,
    positions: Array,
) -> None:
    count = len(parents)
    placed = np.zeros(count, np.bool_)  # only the ancestors of `joints` are posed
    turned = np.zeros(count, np.bool_)
    for joint in joints:
        placed[joint] = True
    for joint in range(count - 1, -1, -1):
        if placed[joint] and parents[joint] >= 0:
            placed[parents[joint]] = turned[parents[joint]] = True
    place = np.zeros((count + 1, 3))  # the last row is the world, so that parent -1 needs no branch
    rotation = np.zeros((count + 1, 3, 3))
    rotation[-1] = np.eye(3)
    shift = np.empty(3)
    work = np.empty((3, 3))
    for frame in range(len(values)):
        for joint in range(count):
            if not placed[joint]:
                continue
            parent = parents[joint]
            for i in range(3):
                shift[i] = offsets[joint, i]
                for j in range(3):
                    work[i, j] = (
                        rotation[parent, i, 0] * axes[joint, 0, j]
                        + rotation[parent, i, 1] * axes[joint, 1, j]
                        + rotation[parent, i, 2] * axes[joint, 2, j]
                    )
            for channel in range(first_channel[joint], first_channel[joint + 1]):
                kind, value = channels[channel, 0], values[frame, channels[channel, 1]]
                if kind < TURN:
                    shift[kind] = value
                elif kind == STRETCH:
                    length = math.sqrt(shift[0] ** 2 + shift[1] ** 2 + shift[2] ** 2)
                    for i in range(3):
                        shift[i] *= 1 + value / max(length, 1e-12)
                elif turned[joint]:
                    sine, cosine = math.sin(value * radians_per_unit), math.cos(value * radians_per_unit)
                    a, b = (kind + 1) % 3, (kind + 2) % 3
                    for i in range(3):
                        work[i, a], work[i, b] = (
                            cosine * work[i, a] + sine * work[i, b],
                            cosine * work[i, b] - sine * work[i, a],
                        )
            for i in range(3):
                place[joint, i] = place[parent, i]
                for j in range(3):
                    place[joint, i] += rotation[parent, i, j] * shift[j]
                    rotation[joint, i, j] = (
                        work[i, 0] * axes[joint, j, 0] + work[i, 1] * axes[joint, j, 1] + work[i, 2] * axes[joint, j, 2]
                    )
        for column in range(len(joints)):
            for i in range(3):
                positions[frame, column, i] = place[joints[column], i]
