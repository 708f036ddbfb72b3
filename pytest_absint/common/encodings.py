"""Source text that is not UTF-8."""

import re
from typing import Final

_JAPANESE: Final = r"[\u3040-\u30ff]|[\u4e00-\u9fff]{2}"
# Windows leaves five bytes undefined. Each stays one character, as columns count them.
_WINDOWS_1252: Final = {
    byte: bytes([byte]).decode("cp1252", "ignore") or chr(byte) for byte in range(0x80, 0xA0)
}


def legacy_text(data: bytes) -> str:
    """A guess that only columns and quoted source depend on."""
    try:
        if re.search(_JAPANESE, text := data.decode("cp932")):
            return text
    except UnicodeDecodeError:
        pass
    return data.decode("latin-1").translate(_WINDOWS_1252)
