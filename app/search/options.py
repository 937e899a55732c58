"""The options of a search. Their ranges are checked where they arrive; their combination, by the method."""

from dataclasses import dataclass
from typing import Literal

from app.motion import Body


@dataclass(frozen=True)
class SearchOptions:
    k: int = 10
    method: str = "learned"
    scope: Literal["clip", "segment"] = "clip"
    body: Body = "whole"
    mirror: bool = False
    labels: tuple[str, ...] = ()  # a clip needs one of these
    tags: tuple[str, ...] = ()  # a clip needs all of these
    max_distance: float | None = None
    exhaustive: bool = False
    window: int | None = None
    tolerance: float | None = None
