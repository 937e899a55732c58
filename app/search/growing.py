"""An array that grows at its end while readers keep using what they were given."""

from dataclasses import dataclass

import numpy as np
from numpy.typing import DTypeLike

from app.arrays import Array

_ALIGNMENT = 64  # bytes: a cache line, so that no vector load spans two


@dataclass(frozen=True)
class Growing:
    """`rows` is the filled part of a larger buffer. The spare part is never touched, so it takes no real memory."""

    rows: Array
    _buffer: Array

    @classmethod
    def empty(cls, row_shape: tuple[int, ...], dtype: DTypeLike) -> "Growing":
        buffer = np.empty((0, *row_shape), dtype)
        return cls(buffer, buffer)

    def __len__(self) -> int:
        return len(self.rows)

    def grown(self, count: int) -> "Growing":
        """With `count` more rows, for the caller to fill. Only the newest of a line may be grown."""
        size, buffer = len(self) + count, self._buffer
        if size > len(buffer):
            buffer = _aligned((2 * size, *buffer.shape[1:]), buffer.dtype)
            buffer[: len(self)] = self.rows
        return Growing(buffer[:size], buffer)

    def appended(self, rows: Array) -> "Growing":
        grown = self.grown(len(rows))
        grown.rows[len(self) :] = rows
        return grown


def _aligned(shape: tuple[int, ...], dtype: np.dtype) -> Array:
    size = int(np.prod(shape)) * dtype.itemsize
    raw = np.empty(size + _ALIGNMENT, np.uint8)
    skip = -raw.ctypes.data % _ALIGNMENT
    return raw[skip : skip + size].view(dtype).reshape(shape)
