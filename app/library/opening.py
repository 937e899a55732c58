"""From settings to a database that is ready for use."""

import time
from collections.abc import Iterator
from contextlib import ExitStack, contextmanager

from app.errors import CannotStart, Unavailable
from app.library.database import Database
from app.library.embedded import DataFolderInUse, EmbeddedPostgres, embedded_url
from app.library.migrate import migrate
from app.settings import Settings

_PATIENCE_SECONDS = 10  # for a database that is starting beside us


@contextmanager
def open_database(settings: Settings, *, join_running: bool = False) -> Iterator[Database]:
    """Starts the embedded PostgreSQL unless there is a URL. `join_running` may use the one of a running server."""
    with ExitStack() as stack:
        url = settings.database_url
        if url is None:
            try:
                url = stack.enter_context(EmbeddedPostgres(settings.data_dir)).url
            except DataFolderInUse:
                if not join_running:
                    raise
                url = embedded_url(settings.data_dir)
        database = Database(url)
        stack.callback(database.close)
        _migrate_when_up(database)
        yield database


def _migrate_when_up(database: Database) -> None:
    deadline = time.monotonic() + _PATIENCE_SECONDS
    while True:
        try:
            return migrate(database)
        except Unavailable as error:
            cause = " ".join(str(error.__cause__).split())
            is_final = "FATAL" in cause and "the database system is" not in cause
            if is_final or time.monotonic() > deadline:
                raise CannotStart(
                    f"The database cannot be reached: {cause} Check --database-url, and that PostgreSQL is running."
                ) from error
            time.sleep(0.5)
