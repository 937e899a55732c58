"""The flags of `import`."""

import signal
from contextlib import suppress
from pathlib import Path
from typing import Annotated

from typer import Argument, Exit, Option

from app.cli import options as flags
from app.cli.importing.scan import scan
from app.cli.importing.settings import ImportSettings
from app.cli.importing.sync import RETRIES, Sync
from app.cli.importing.watch import Watcher
from app.cli.options import connect
from app.cli.output import progress, tell
from app.errors import InvalidOption


def import_files(
    paths: Annotated[list[Path], Argument(metavar="PATH...", help="Files, or folders to search through.")],
    labels: Annotated[
        Path | None, Option(metavar="CSV", help="Columns: file, then label, name, tags, or any metadata.")
    ] = None,
    watch: Annotated[bool, Option("--watch", help="Keep following changes, until Ctrl-C.")] = False,
    prune: Annotated[bool, Option("--prune", help="Delete the folders' clips whose file is gone.")] = False,
    prune_many: Annotated[bool, Option("--prune-many", help="Prune even if most of a folder's clips go.")] = False,
    prefix: Annotated[str, Option(help="Put this before every id, such as shoot2:", show_default=False)] = "",
    replace: Annotated[
        bool, Option("--replace", help="Take over ids that came from elsewhere, and let the CSV win over edits.")
    ] = False,
    fps: flags.Fps = None,
    up_axis: flags.UpAxis = None,
    take: flags.Take = None,
    joint_map: flags.JointMap = None,
    skeleton: flags.Skeleton = None,
    buffer: flags.Buffer = None,
    reset_reading: Annotated[
        bool, Option("--reset-reading", help="Forget the --fps, --up-axis and --joint-map of earlier imports.")
    ] = False,
    parallel: Annotated[int, Option(min=1, max=32, help="Uploads at a time.")] = ImportSettings.parallel,
    interval: Annotated[float, Option(min=0.05, max=86400, help="Seconds between the scans of --watch.")] = 2.0,
    url: flags.Url = flags.DEFAULT_URL,
    key: flags.Key = None,
    as_json: flags.Json = False,
) -> None:
    """Add files and folders to the library.

    A clip's id is its path inside the folder, with : for /. What is unchanged is skipped, so an interrupted import
    resumes when you run it again. One bad file does not stop the rest.
    """
    prune = prune or prune_many
    for path in filter(None, (*paths, labels, skeleton, buffer)):
        if not path.exists():
            raise InvalidOption(f"There is no {path}. Check the path, and that its drive is mounted.")
    if prune and not any(path.is_dir() for path in paths):
        raise InvalidOption("--prune works on folders, and only files were given. Give the folder, or leave it out.")
    settings = ImportSettings(
        paths,
        labels,
        prefix,
        prune=prune,
        prune_many=prune_many,
        replace=replace,
        reset_reading=reset_reading,
        overrides=flags.overrides(fps, up_axis, take, joint_map),
        skeleton=skeleton,
        buffer=buffer,
        parallel=parallel,
    )
    sync = Sync(connect(url, key, RETRIES), settings)
    found = scan(paths, prefix)
    rows = sync.labels(found)
    connect(url, key).list_clips(limit=1)  # a wrong URL or key fails now, without the patience of an upload

    if watch:
        signal.signal(signal.SIGTERM, signal.default_int_handler)
        watcher = Watcher(sync)
        with suppress(KeyboardInterrupt):
            tell("Watching; Ctrl-C stops.")
            watcher.run(interval, lambda news: news.show(as_json, one_line=True))
        return
    try:
        with progress("Importing") as advance:
            summary = sync.run(found, rows, advance)
    except KeyboardInterrupt:
        tell("Interrupted. Importing again carries on from here.")
        raise
    summary.show(as_json)
    if not summary.succeeded:
        raise Exit(1)
