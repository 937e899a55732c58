"""Where the real motion capture is. It is not part of the project, so tests that need it skip without it."""

import pytest

from benchmarks.data import DATA

needs_data = pytest.mark.skipif(
    not (DATA / "cmu").is_dir(), reason=f"no motion capture in {DATA}; set MOTIONSEARCH_TEST_DATA to its folder"
)

__all__ = ["DATA", "needs_data"]
