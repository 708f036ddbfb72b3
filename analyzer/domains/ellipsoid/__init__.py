"""Ellipsoids for stable linear filters."""
