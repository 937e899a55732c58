"""Pairs of moments that a user calls alike, and the training set that they are part of."""

from collections.abc import Sequence
from typing import Annotated

from pydantic import BaseModel, Field
from sqlalchemy import Connection, delete, select
from sqlalchemy.dialects.postgresql import insert

from app.errors import InvalidRange, NotFound
from app.library.clips.record import ClipId
from app.library.clips.repository import required_clip
from app.library.database import Database
from app.library.snapshots.snapshot import Snapshot
from app.library.tables import pairs
from app.methods.base import Moment, TrainingSet
from app.queries.corpus import training_clips


class ClipMoment(BaseModel, extra="forbid"):
    clip_id: ClipId
    time: Annotated[float, Field(allow_inf_nan=False)]


class Pair(BaseModel, extra="forbid"):
    a: ClipMoment
    b: ClipMoment


class StoredPair(Pair):
    id: int


def store_pair(connection: Connection, pair: Pair) -> StoredPair:
    """The same pair again is stored once."""
    row = {"a_clip": pair.a.clip_id, "a_time": pair.a.time, "b_clip": pair.b.clip_id, "b_time": pair.b.time}
    connection.execute(insert(pairs).values(row).on_conflict_do_nothing())
    return StoredPair(id=connection.execute(select(pairs.c.id).filter_by(**row)).scalar_one(), a=pair.a, b=pair.b)


def add_pairs(database: Database, new: Sequence[Pair]) -> list[StoredPair]:
    with database.write() as (connection, _):
        for moment in (moment for pair in new for moment in (pair.a, pair.b)):
            duration = required_clip(connection, moment.clip_id).clip.duration
            if not 0 <= moment.time <= duration:
                raise InvalidRange(
                    f"The time {moment.time:g} s lies outside {moment.clip_id!r}, whose duration is {duration:.3f} s. "
                    "Give seconds from the clip's start."
                )
        return [store_pair(connection, pair) for pair in new]


def list_pairs(connection: Connection) -> list[StoredPair]:
    return [
        StoredPair(id=pair_id, a=ClipMoment(clip_id=a, time=a_time), b=ClipMoment(clip_id=b, time=b_time))
        for pair_id, a, a_time, b, b_time in connection.execute(select(pairs).order_by(pairs.c.id))
    ]


def delete_pair(database: Database, pair_id: int) -> None:
    with database.transaction() as connection:
        if not connection.execute(delete(pairs).where(pairs.c.id == pair_id)).rowcount:
            raise NotFound(f"There is no pair {pair_id}. GET /v1/pairs lists the ids.", code="pair_not_found")


def training_set(snapshot: Snapshot) -> TrainingSet:
    """A pair is left out if one of its clips has since become too short for it."""
    clips = {clip.id: clip for clip in training_clips(snapshot)}
    with snapshot.database.transaction() as connection:
        stored = [(pair.a, pair.b) for pair in list_pairs(connection)]
    usable = [
        (Moment(clips[a.clip_id], a.time), Moment(clips[b.clip_id], b.time))
        for a, b in stored
        if all(side.clip_id in clips and side.time <= clips[side.clip_id].duration for side in (a, b))
    ]
    return TrainingSet(list(clips.values()), usable)
