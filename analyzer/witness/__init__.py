"""Confirms alarms: searches for one concrete execution that fails at each. See docs/witnesses.md.

Only `execution/` and `libc/` must be right. Whatever `search/` guesses is run there before it
counts.
"""
