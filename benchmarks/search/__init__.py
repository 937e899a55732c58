"""The default method's quality and speed."""
