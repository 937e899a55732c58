"""The encoder of motion and words."""
