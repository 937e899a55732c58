"""Computes a model's features beside those that are serving, so that the swap itself is one small write."""

from app.library.database import Database
from app.library.snapshots.features import compute_features, open_space
from app.methods.base import Progress
from app.queries.corpus import Model

_BATCH = 32
_ROUNDS = 3  # later rounds catch up with uploads; a server computes the last few when it loads the index

_INCOMPLETE = """
    SELECT motion_id FROM clips
    WHERE (SELECT count(*) FROM features WHERE motion_id = clips.motion_id AND space_id = ANY(%s::bigint[])) < %s
"""


def precompute(database: Database, model: Model, progress: Progress) -> None:
    if not model.method.roles & {"search", "poses"}:
        return
    variants = {variant: open_space(database, model, variant) for variant in model.method.stored_variants}
    for round_number in range(_ROUNDS):
        missing = [row[0] for row in database.fetch(_INCOMPLETE, [list(variants.values()), len(variants)])]
        for first in range(0, len(missing), _BATCH):
            progress(1.0 if round_number else first / len(missing))
            compute_features(database, database, model, variants, missing[first : first + _BATCH])
