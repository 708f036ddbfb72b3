"""What instructions do to an abstract state."""
