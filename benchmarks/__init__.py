"""Scores, speed and memory, measured on the product's own code."""
