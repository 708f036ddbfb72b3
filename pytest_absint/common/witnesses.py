"""A witness's C program includes the sources from a folder that only the plugin knows."""

from typing import Final

# Starts the line that includes a source, whose path from the project's root follows.
INCLUDE_SOURCE: Final = '#include "<the project>/'
FIRST_LINE: Final = "/* A witness from pytest-absint."
