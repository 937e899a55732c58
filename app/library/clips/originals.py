"""The uploaded bytes, stored once however many clips use them."""

from collections.abc import Iterable, Iterator
from typing import IO

from sqlalchemy import Connection, delete, exists, insert, or_, select

from app.library.database import Reader
from app.library.tables import clips, originals

_PART_BYTES = 4 << 20


def store_original(connection: Connection, sha256: str, file: IO[bytes]) -> None:
    """Call it inside `Database.write`, which keeps `drop_unused` from running at the same time."""
    if connection.scalar(select(exists().where(originals.c.sha256 == sha256))):
        return
    part = 0
    while (data := file.read(_PART_BYTES)) or part == 0:
        connection.execute(insert(originals), {"sha256": sha256, "part": part, "data": data})
        part += 1


def drop_unused(connection: Connection, digests: Iterable[str]) -> None:
    for digest in digests:
        uses = or_(clips.c.sha256 == digest, clips.c.skeleton_sha256 == digest, clips.c.buffer_sha256 == digest)
        connection.execute(delete(originals).where(originals.c.sha256 == digest, ~exists().where(uses)))


def original_size(reader: Reader, sha256: str) -> int:
    return int(reader.fetch("SELECT coalesce(sum(length(data)), 0) FROM originals WHERE sha256 = %s", [sha256])[0][0])


def original_parts(reader: Reader, sha256: str, first: int = 0) -> Iterator[bytes]:
    part = first
    while rows := reader.fetch("SELECT data FROM originals WHERE sha256 = %s AND part = %s", [sha256, part]):
        yield rows[0][0]
        part += 1
