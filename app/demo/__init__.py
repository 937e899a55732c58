"""Synthetic motion, for `serve --demo` and for tests. None of it was captured from a person."""

from app.demo.actions import ACTIONS
from app.demo.files import to_bvh, to_npz
from app.demo.takes import DEMO_SIZE, chain, demo_clips, generate

__all__ = ["ACTIONS", "DEMO_SIZE", "chain", "demo_clips", "generate", "to_bvh", "to_npz"]
