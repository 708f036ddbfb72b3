"""Expressions compiled for evaluation, with names, layouts and checks resolved once."""
