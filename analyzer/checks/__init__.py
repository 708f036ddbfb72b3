"""What is checked, and what one pass over the program finds there."""
