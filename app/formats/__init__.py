"""One reader per file format."""

from app.formats.reading import Reading, ReadOptions, Source

__all__ = ["ReadOptions", "Reading", "Source"]
