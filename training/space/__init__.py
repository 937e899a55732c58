"""The projection of the `learned` method."""
