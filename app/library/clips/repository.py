"""Reading and writing clip records."""

import base64
from collections.abc import Sequence
from dataclasses import dataclass

from sqlalchemy import ColumnElement, Connection, delete, func, or_, select, update
from sqlalchemy.dialects.postgresql import insert

from app.errors import InvalidOption, NotFound
from app.library.clips.originals import drop_unused
from app.library.clips.record import Clip, checked_id
from app.library.clips.words import searchable_words, word_conditions
from app.library.database import Database, Reader, Within
from app.library.tables import clips, motions, pairs, removals

_RECORD = select(*(clips.c[name] for name in Clip.model_fields))
_BY_ID = f"{_RECORD.add_columns(clips.c.motion_id)} WHERE id = %s"


@dataclass(frozen=True)
class Stored:
    clip: Clip
    motion_id: int


@dataclass(frozen=True)
class ClipPage:
    items: list[Clip]
    total: int
    next_cursor: str | None


@dataclass(frozen=True)
class Count:
    name: str
    count: int


@dataclass(frozen=True)
class Vocabulary:
    labels: list[Count]
    tags: list[Count]


def find_clip(reader: Reader, clip_id: str) -> Stored | None:
    for *values, motion_id in reader.fetch(_BY_ID, [clip_id]):
        return Stored(Clip.model_validate(dict(zip(Clip.model_fields, values, strict=True))), motion_id)
    return None


def required_clip(reader: Reader, clip_id: str) -> Stored:
    if stored := find_clip(reader, clip_id):
        return stored
    raise NotFound(f"There is no clip {clip_id!r}. GET /v1/clips lists the ids.", code="clip_not_found")


def clip_ids(connection: Connection) -> list[str]:
    return list(connection.scalars(select(clips.c.id).order_by(clips.c.id)))


def save_clip(connection: Connection, revision: int, new: Stored, old: Stored | None) -> None:
    """Writes the record, and drops what only the old one used."""
    row = new.clip.model_dump(exclude={"duration"})
    row |= {"motion_id": new.motion_id, "words": searchable_words(new.clip), "revision": revision}
    if old is None:
        connection.execute(insert(clips), row)
        return
    connection.execute(update(clips).where(clips.c.id == old.clip.id), row)
    if old.motion_id != new.motion_id:
        _drop_content(connection, old)
    if any(getattr(old.clip, name) != getattr(new.clip, name) for name in ("sha256", "take", "fps")):
        connection.execute(delete(pairs).where(or_(pairs.c.a_clip == old.clip.id, pairs.c.b_clip == old.clip.id)))


def delete_clip(database: Database, clip_id: str) -> None:
    with database.write() as (connection, revision):
        stored = required_clip(Within(connection), clip_id)
        connection.execute(delete(clips).where(clips.c.id == clip_id))
        removal = insert(removals).values(clip_id=clip_id, revision=revision)
        connection.execute(removal.on_conflict_do_update(index_elements=["clip_id"], set_={"revision": revision}))
        _drop_content(connection, stored)


def _drop_content(connection: Connection, stored: Stored) -> None:
    connection.execute(delete(motions).where(motions.c.id == stored.motion_id))
    drop_unused(connection, stored.clip.originals())


def list_clips(
    database: Database,
    *,
    q: str,
    label: Sequence[str],
    tag: Sequence[str],
    origin: str | None,
    limit: int,
    cursor: str | None,
) -> ClipPage:
    """In order of id. A cursor holds the last id, so writes between pages neither skip nor repeat a clip."""
    filters: list[ColumnElement[bool]] = list(word_conditions(q))
    label, tag = list(filter(None, label)), list(filter(None, tag))  # an empty field of a form asks for nothing
    if label:
        filters.append(clips.c.label.in_(label))
    if tag:
        filters.append(clips.c.tags.bool_op("@>")(list(tag)))
    if origin is not None:
        filters.append(clips.c.origin == origin)
    after = [clips.c.id > _cursor_id(cursor)] if cursor else []
    with database.frozen() as connection:
        total = connection.execute(select(func.count()).select_from(clips).where(*filters)).scalar_one()
        rows = connection.execute(_RECORD.where(*filters, *after).order_by(clips.c.id).limit(limit + 1)).mappings()
        items = [Clip.model_validate(dict(row)) for row in rows]
    next_cursor = base64.urlsafe_b64encode(items[limit - 1].id.encode()).decode() if len(items) > limit else None
    return ClipPage(items[:limit], total, next_cursor and next_cursor.rstrip("="))


def _cursor_id(cursor: str) -> str:
    try:
        return checked_id(base64.b64decode(cursor + "=" * (-len(cursor) % 4), b"-_", validate=True).decode())
    except ValueError:
        raise InvalidOption("This cursor is not valid. Pass a page's next_cursor as it is, or leave it out.") from None


def vocabulary(database: Database) -> Vocabulary:
    labels = database.fetch("SELECT label, count(*) FROM clips WHERE label IS NOT NULL GROUP BY 1 ORDER BY 1")
    tags = database.fetch("SELECT unnest(tags), count(*) FROM clips GROUP BY 1 ORDER BY 1")
    return Vocabulary([Count(*row) for row in labels], [Count(*row) for row in tags])


def metadata_values(connection: Connection, field: str) -> dict[str, str]:
    """The field's value for each clip that has one."""
    rows = connection.execute(select(clips.c.id, clips.c.metadata))
    return {clip_id: str(metadata[field]) for clip_id, metadata in rows if metadata.get(field) not in (None, "")}
