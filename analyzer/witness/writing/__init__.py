"""A witness in words, and as a C program."""
