"""One reader per file format. They are imported on first use, so that importing this package stays cheap."""

from app.formats.limits import MAX_UPLOAD_BYTES
from app.formats.reading import Reading, ReadOptions, Source

__all__ = ["MAX_UPLOAD_BYTES", "ReadOptions", "Reading", "Source", "read_file", "warm_up"]


def read_file(source: Source, options: ReadOptions = ReadOptions()) -> Reading:  # noqa: B008
    """One take of a file, as a Motion. Safe to call from several threads; raises only `app.errors` types."""
    from app.formats import pipeline

    return pipeline.read_file(source, options)


def warm_up() -> None:
    """Compile every kernel that reading needs."""
    from app.formats import pipeline

    pipeline.warm_up()
