"""Chooses the inputs to try."""
