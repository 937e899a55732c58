"""Cuts: how exact and how quick."""
