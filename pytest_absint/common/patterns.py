"""What a pattern of `exclude` covers."""

from fnmatch import fnmatchcase


def covers(pattern: str, name: str) -> bool:
    """The files that it matches, and all that lies in the folders it matches."""
    pattern = pattern.removeprefix("./").rstrip("/")
    spellings = {pattern, pattern.replace("**/", "")}
    return any(fnmatchcase(name, one) or fnmatchcase(name, f"{one}/*") for one in spellings)
