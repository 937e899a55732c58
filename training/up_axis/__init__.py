"""The weights by which a moving body tells its up axis."""
