"""Search by words, and describing."""
