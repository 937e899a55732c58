"""How much work it is to label a library."""
