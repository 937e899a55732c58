"""What a user can download of a clip."""

from collections.abc import Iterator
from itertools import chain
from pathlib import PurePosixPath

from app.errors import InvalidRange, NotFound
from app.library.clips.motions import load_motion
from app.library.clips.originals import original_parts, original_size
from app.library.clips.repository import required_clip
from app.library.database import Database, Within
from app.motion import Motion
from app.queries.example import checked_range

_MOST_FRAMES = 500_000  # in one answer; an hour at 120 fps fits


def original_file(database: Database, clip_id: str, part: str) -> tuple[str, int, Iterator[bytes]]:
    """The name, size and content of the file, or of its skeleton or buffer."""
    with database.frozen() as connection:
        reader = Within(connection)
        clip = required_clip(reader, clip_id).clip
        stem = PurePosixPath(clip.filename).stem
        name, digest = {
            "file": (clip.filename or clip.id, clip.sha256),
            "skeleton": (f"{stem}.asf", clip.skeleton_sha256),
            "buffer": (f"{stem}.bin", clip.buffer_sha256),
        }[part]
        if digest is None:
            raise NotFound(f"The clip {clip_id!r} was uploaded without a {part}. Leave out part to get its file.")
        # No connection is held for a slow download. If a long file is replaced meanwhile, it ends short of its size.
        parts = chain([next(original_parts(reader, digest))], original_parts(database, digest, first=1))
        return name, original_size(reader, digest), parts


def clip_motion(database: Database, clip_id: str, start: float | None, end: float | None, fps: float | None) -> Motion:
    with database.frozen() as connection:
        reader = Within(connection)
        stored = required_clip(reader, clip_id)
        start, end = checked_range(start, end, stored.clip.duration, shortest=0)
        if (end - start) * (fps or stored.clip.fps) > _MOST_FRAMES:
            raise InvalidRange(f"That is more than {_MOST_FRAMES} frames. Ask for a lower fps, or a shorter range.")
        motion = load_motion(reader, stored.motion_id, start, end)
    return motion if fps is None else motion.resampled(fps)
