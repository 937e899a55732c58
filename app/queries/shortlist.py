"""The few takes that may hold a copy of some frames, found without reading the others.

A copy keeps its original's time, so there is nothing to warp, and short windows can be looked up in a k-d tree.
"""

import numpy as np
from numpy.lib.stride_tricks import sliding_window_view
from scipy.spatial import KDTree

from app.arrays import Array
from app.search.index import Index

WINDOW = 8  # frames
HOP = 3  # between the windows in the tree. Every window of a query is looked up, so some are in step with these.
SHORTEST = WINDOW + HOP - 1  # frames that a query needs for that
_DIMENSIONS = 16
_POSTURE = 0.5  # the weight of a window's mean, on which rigs agree less than on its changes
_FITTED_TAKES, _FITTED_WINDOWS = 500, 20  # from each
_SLACK = 1.0  # by which a hit may be further than the true one, as a share. It keeps a look-up short.


class Shortlist:
    def __init__(self, index: Index, slots: Array) -> None:
        def windows(slot: int) -> Array:
            return _windows(index.features(slot)["frames"], HOP)

        fitted = [windows(slot) for slot in slots[:: 1 + len(slots) // _FITTED_TAKES]]
        sample = np.concatenate([one[:: 1 + len(one) // _FITTED_WINDOWS] for one in fitted])
        self._axes = np.linalg.eigh(sample.T.astype(np.float64) @ sample)[1][:, -_DIMENSIONS:].astype(np.float32)
        points = [windows(slot) @ self._axes for slot in slots]
        self._takes = np.repeat(slots.astype(np.int32), [len(one) for one in points])
        self._tree = KDTree(np.concatenate(points, dtype=np.float64), leafsize=32, balanced_tree=False)

    def takes_near(self, frames: Array, hits: int) -> Array:
        """The slots of the `hits` nearest windows to each window of `frames`."""
        rows = self._tree.query(_windows(frames, 1) @ self._axes, hits, eps=_SLACK)[1]
        return np.unique(self._takes[rows[rows < len(self._takes)]])


def _windows(frames: Array, hop: int) -> Array:
    """One in each row."""
    if len(frames) < WINDOW:
        return np.zeros((0, WINDOW * frames.shape[1]), np.float32)
    windows = sliding_window_view(frames, WINDOW, axis=0)[::hop].astype(np.float32)
    return (windows - (1 - _POSTURE) * windows.mean(axis=2, keepdims=True)).reshape(len(windows), -1)
