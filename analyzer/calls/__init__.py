"""Calls of functions that have a body."""
