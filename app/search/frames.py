"""Every clip's frames, laid out for kernels that compare one query frame with eight stored frames at once."""

import copy
from collections.abc import Sequence
from typing import Self

import numpy as np

from app.arrays import Array, Arrays
from app.errors import InvalidOption
from app.search.growing import Growing
from app.search.index import Candidates, Found
from app.search.options import SearchOptions

LANES = 8


def in_blocks(frames: Array) -> Array:
    """Frames (n, dimensions) as float32 blocks (n / LANES, dimensions, LANES). Spare lanes are infinitely far away."""
    padded = np.full((len(frames) + -len(frames) % LANES, frames.shape[1]), np.inf, np.float32)
    padded[: len(frames)] = frames
    return np.ascontiguousarray(padded.reshape(-1, LANES, frames.shape[1]).transpose(0, 2, 1))


class FrameIndex:
    """An append-only store of each clip's "frames", shaped (frames at 10 Hz, dimensions).

    Slot s has `lengths[s]` frames in `blocks[starts[s] : starts[s + 1]]`.
    """

    def __init__(self, dimensions: int) -> None:
        self.dimensions = dimensions
        self._blocks = Growing.empty((dimensions, LANES), np.float32)
        self._starts = Growing.empty((), np.int64).appended(np.zeros(1))
        self._lengths = Growing.empty((), np.int64)

    def __len__(self) -> int:
        return len(self._lengths)

    @property
    def blocks(self) -> Array:
        return self._blocks.rows

    @property
    def starts(self) -> Array:
        return self._starts.rows

    @property
    def lengths(self) -> Array:
        return self._lengths.rows

    @property
    def nbytes(self) -> int:
        return self.blocks.nbytes + self.starts.nbytes + self.lengths.nbytes

    def extended(self, clips: Sequence[Arrays]) -> Self:
        lengths = np.array([len(clip["frames"]) for clip in clips], np.int64)
        sizes = -(-lengths // LANES)
        index = copy.copy(self)
        index._lengths = self._lengths.appended(lengths)
        index._starts = self._starts.appended(len(self._blocks) + np.cumsum(sizes))
        index._blocks = self._blocks.grown(int(sizes.sum()))
        for slot, clip in enumerate(clips, len(self)):
            index.blocks_of(slot)[:] = in_blocks(clip["frames"])
        return index

    def blocks_of(self, slot: int) -> Array:
        return self.blocks[self.starts[slot] : self.starts[slot + 1]]

    def features(self, slot: int) -> Arrays:
        frames = self.blocks_of(slot).transpose(0, 2, 1).reshape(-1, self.dimensions)
        return {"frames": frames[: self.lengths[slot]]}

    def search(self, query: Arrays, options: SearchOptions, candidates: Candidates) -> Found:
        raise InvalidOption(f"The method {options.method} compares poses, not clips. Leave method out, or change it.")
