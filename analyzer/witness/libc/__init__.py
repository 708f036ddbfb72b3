"""Exact models of the C library. A run that calls any other of its functions is given up."""
