"""The server under import, load and failure."""
