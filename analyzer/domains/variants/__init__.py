"""What each element of an array can be as a whole, in cases that its tags tell apart."""
