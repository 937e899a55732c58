"""What each kind of job does."""

import secrets
from collections.abc import Callable
from datetime import UTC, datetime
from typing import Any

from app.errors import InvalidInput, NotFound, TooLarge
from app.library.clips.ingest import reread_clip
from app.library.clips.repository import clip_ids, metadata_values
from app.library.jobs.repository import Attempt, Kind, plain_json
from app.library.maps import store_map
from app.library.models.activation import precompute
from app.library.models.pairs import training_set
from app.library.models.repository import load_model, set_active, store_model
from app.library.snapshots.follower import Follower, pinned_snapshot
from app.methods import get_method
from app.methods.base import Progress
from app.queries.corpus import Model
from app.queries.duplicates import find_duplicates
from app.queries.evaluate import evaluate as evaluate_methods
from app.queries.map_layout import make_map

_TRAINING_SHARE = 0.8  # of the progress of a job that also activates


def train(attempt: Attempt, progress: Progress, method: str, activate: bool) -> None:
    trainer, share = get_method(method), _TRAINING_SHARE if activate else 1.0
    with pinned_snapshot(attempt.database) as snapshot:
        data = training_set(snapshot)
        trainer.check_training(data)
        trained = trainer.train(data, lambda done: progress(done * share))
    model = Model(f"{method}-{secrets.token_hex(4)}", trainer, trained.model)
    if activate:
        precompute(attempt.database, model, lambda done: progress(share + done * (1 - share)))
    with attempt.database.write() as (connection, _):
        store_model(connection, model, plain_json(trained.report), datetime.now(UTC))
        attempt.succeed(connection, {"model_id": model.id, "active": activate, "report": trained.report})
        if activate:
            set_active(connection, method, model)


def activate(attempt: Attempt, progress: Progress, model_id: str) -> None:
    model = load_model(attempt.database, model_id)
    if model is None:
        raise NotFound(f"The model {model_id!r} was deleted before it could be activated.")
    precompute(attempt.database, model, progress)
    with attempt.database.write() as (connection, _):
        attempt.succeed(connection, {"model_id": model.id, "active": True})
        set_active(connection, model.method.name, model)


def duplicates(attempt: Attempt, progress: Progress) -> None:
    with pinned_snapshot(attempt.database) as snapshot:
        groups = find_duplicates(snapshot, progress)
    _succeed(attempt, {"groups": groups})


def map_library(attempt: Attempt, progress: Progress) -> None:
    with pinned_snapshot(attempt.database) as snapshot:
        made = make_map(snapshot, progress)
    with attempt.database.transaction() as connection:
        attempt.succeed(connection, {"clips": len(snapshot.catalog.slots), "groups": len(made.phrases)})
        store_map(connection, snapshot, made)


def evaluate(attempt: Attempt, progress: Progress, methods: list[str], leave_out: str | None) -> None:
    with attempt.database.transaction() as connection:
        groups = None if leave_out is None else metadata_values(connection, leave_out)
    with pinned_snapshot(attempt.database) as snapshot:
        result = evaluate_methods(snapshot, methods, groups, progress)
    _succeed(attempt, {**result, "leave_out": leave_out})


def reread(attempt: Attempt, progress: Progress) -> None:
    """A clip whose original is refused today stays as it was."""
    follower, changed, failed = Follower(attempt.database), 0, []
    with attempt.database.transaction() as connection:
        ids = clip_ids(connection)
    for done, clip_id in enumerate(ids):
        progress(done / len(ids))
        try:
            changed += reread_clip(follower, clip_id)
        except (InvalidInput, TooLarge) as error:
            failed.append({"clip_id": clip_id, "error": error.detail})
    _succeed(attempt, {"clips": len(ids), "changed": changed, "failed": failed})


def _succeed(attempt: Attempt, result: dict[str, Any]) -> None:
    with attempt.database.transaction() as connection:
        attempt.succeed(connection, result)


TASKS: dict[Kind, Callable[..., None]] = {
    "train": train,
    "activate": activate,
    "duplicates": duplicates,
    "evaluate": evaluate,
    "reread": reread,
    "map": map_library,
}
