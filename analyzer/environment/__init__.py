"""Code and hardware outside the analysis."""
