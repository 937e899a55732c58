"""The bytes of a motion file and its companion."""

import hashlib
from dataclasses import dataclass
from functools import cached_property, lru_cache
from pathlib import Path

from app.cli.importing.scan import Stamp, stamp_of
from app.errors import UnreadableFile
from motionsearch_client import Clip


@dataclass(frozen=True)
class Contents:
    stamps: dict[str, tuple[Path, Stamp]]  # by upload field: file, skeleton, buffer

    @classmethod
    def of(cls, paths: dict[str, Path]) -> "Contents":
        from app.formats.limits import check_limit

        stamps = {name: (path, stamp_of(path)) for name, path in paths.items()}
        check_limit(sum(size for _, (size, *_) in stamps.values()), "bytes")
        return cls(stamps)

    @cached_property
    def digests(self) -> tuple[str | None, ...]:
        return tuple(_digest(*self.stamps[name]) if name in self.stamps else None for name in _FIELDS)

    @cached_property
    def uploads(self) -> dict[str, tuple[str, bytes]]:
        """File name and bytes, by upload field."""
        uploads = {name: (path.name, path.read_bytes()) for name, (path, _) in self.stamps.items()}
        if any(stamp_of(path) != stamp for path, stamp in self.stamps.values()):
            raise UnreadableFile("It is still being written. Import it again when it is complete.")
        return uploads

    def are_in(self, clip: Clip) -> bool:
        return self.digests == (clip["sha256"], clip["skeleton_sha256"], clip["buffer_sha256"])


_FIELDS = ("file", "skeleton", "buffer")


@lru_cache(maxsize=1 << 18)
def _digest(path: Path, stamp: Stamp) -> str:
    """The stamp is part of the cache's key, so a watched file is read again only when it has changed."""
    with path.open("rb") as file:
        return hashlib.file_digest(file, "sha256").hexdigest()
