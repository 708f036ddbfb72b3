"""The order in which a function's blocks run: paths kept apart, unrolling and fixpoints."""
