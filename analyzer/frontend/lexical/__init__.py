"""Tokens as written and as expanded, which the preprocessor, the parser and spans all need."""
