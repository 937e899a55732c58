"""Named ranges of clips."""
