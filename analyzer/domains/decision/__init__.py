"""Decision trees over flags and state variables."""
