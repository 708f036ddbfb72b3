"""Interrupt handlers, each analyzed on its own against what the others write (Miné, ESOP 2011)."""
