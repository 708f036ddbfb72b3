"""The kinds of tokens. A keyword's or punctuator's kind is its plainest spelling."""

import re
from typing import Final

from analyzer.frontend.targets import Target
from analyzer.limits import MAX_NUMBER_LENGTH

IDENTIFIER: Final = "an identifier"
INTEGER: Final = "an integer"
FLOATING: Final = "a floating constant"
CHARACTER: Final = "a character constant"
STRING: Final = "a string"
ADDRESS_SPACE: Final = "an address space"
END: Final = "the end of the file"
INVALID: Final = "an invalid token"

_LEVELS: Final = ("||", "&&", "|", "^", "&", "== !=", "< > <= >=", "<< >>", "+ -", "* / %")
PRECEDENCE: Final = {op: rank + 1 for rank, ops in enumerate(_LEVELS) for op in ops.split()}

_NUMBER: Final = r"\.?[0-9](?:[eEpP][+-]|[\w.]|'\w)*"
_NAME: Final = r"(?:[\w$]+|[^\x00-\x7f]|\\[uU][0-9a-fA-F]{4})+"
_LITERAL: Final = r"""(?:u8|[uUL])?(?:"(?:[^"\\\n]+|\\.)*+"|'(?:[^'\\\n]+|\\.)*+')"""
_OPERATOR: Final = r"\.\.\.|<<=?|>>=?|->|\+\+|--|&&|\|\||[-+*/%&|^<>=!]=|<:|:>|<%|%>"
# The first two branches only make the commonest tokens quick.
TOKEN_PATTERN: Final = (
    r"""[(),;\[\]{}]|[A-Za-z_]\w*+(?![$"'\\\x80-\U0010ffff])"""
    rf"""|{_NUMBER}|{_LITERAL}|{_NAME}|{_OPERATOR}|["'].*|\S"""
)
TOKEN: Final = re.compile(TOKEN_PATTERN, re.ASCII)

_IS_LITERAL: Final = re.compile(_LITERAL)
_IS_INTEGER: Final = re.compile(
    r"(?:0[xX][0-9a-fA-F]+|0[bB][01]+|0[0-7]*|[1-9][0-9]*)"
    r"(?:[uU]?(?:ll|LL|[lL]|wb|WB)?|(?:ll|LL|[lL]|wb|WB)[uU])"
)
_IS_FLOATING: Final = re.compile(
    r"(?:(?:[0-9]*\.[0-9]+|[0-9]+\.)(?:[eE][+-]?[0-9]+)?|[0-9]+[eE][+-]?[0-9]+"
    r"|0[xX](?:[0-9a-fA-F]*\.[0-9a-fA-F]+|[0-9a-fA-F]+\.?)[pP][+-]?[0-9]+)"
    r"(?i:[ij]?(?:[flqwd]|f(?:16|32|64|128)x?|bf16|d[fdl]|u?(?:h|l|ll)?[kr])?[ij]?)"
)
_UNIVERSAL: Final = re.compile(r"\\u([0-9a-fA-F]{4})|\\U(000[0-9a-fA-F]{5})")

_PLAIN: Final = """
    ( ) [ ] { } , ; : ? . ... -> ++ -- + - * / % & | ^ ~ ! << >> < > <= >= == != && ||
    = += -= *= /= %= &= |= ^= <<= >>=
    auto break case char const continue default do double else enum extern float for goto if int
    long register return short signed sizeof static struct switch typedef union unsigned void
    volatile while _Alignas _Alignof _Atomic _BitInt _Bool _Complex _Generic _Noreturn
    _Static_assert _Thread_local _Fract _Accum _Sat __alignof__ __attribute__ __auto_type
    __builtin_offsetof __builtin_types_compatible_p __builtin_va_arg __extension__ __imag__
    __int128 __label__ __real__ _Nonnull
"""
_ALIASES: Final = {
    "<:": "[",
    ":>": "]",
    "<%": "{",
    "%>": "}",
    "__alignof": "__alignof__",
    "__attribute": "__attribute__",
    "__complex": "_Complex",
    "__complex__": "_Complex",
    "__imag": "__imag__",
    "__int128__": "__int128",
    "__real": "__real__",
    "__thread": "_Thread_local",
    "_Nullable": "_Nonnull",
    "_Null_unspecified": "_Nonnull",
}
_UNDERSCORED: Final = "asm const inline restrict signed typeof typeof_unqual volatile"
_C23_PLAIN: Final = "constexpr false nullptr true typeof typeof_unqual"
_C23_ALIASES: Final = {
    "alignas": "_Alignas",
    "alignof": "_Alignof",
    "bool": "_Bool",
    "static_assert": "_Static_assert",
    "thread_local": "_Thread_local",
}
_AVR_SPACES: Final = "__flash __flash1 __flash2 __flash3 __flash4 __flash5 __memx"


def fixed_kinds(target: Target) -> dict[str, str]:
    """The kind of each keyword and punctuator in the target's dialect."""
    words = _PLAIN.split()
    kinds = dict(_ALIASES)
    for word in _UNDERSCORED.split():
        kinds[f"__{word}"] = kinds[f"__{word}__"] = word
    if not target.c89:
        words += ["inline", "restrict"]
    if target.gnu_keywords:
        words += ["asm", "inline", "typeof"]
    if target.c23:
        words += _C23_PLAIN.split()
        kinds.update(_C23_ALIASES)
    if target.name == "avr":
        words += ["__int24", "__uint24"]
        kinds.update(dict.fromkeys(_AVR_SPACES.split(), ADDRESS_SPACE))
    kinds.update({word: word for word in words})
    return kinds


def classify(text: str) -> str:
    """The kind of a token that is no keyword or punctuator."""
    if _is_number(text):
        digits = text.replace("'", "")
        if len(digits) > MAX_NUMBER_LENGTH:
            return INVALID
        if _IS_INTEGER.fullmatch(digits):
            return INTEGER
        return FLOATING if _IS_FLOATING.fullmatch(digits) else INVALID
    if _IS_LITERAL.fullmatch(text):
        if text[-1] == '"':
            return STRING
        return INVALID if text.index("'") == len(text) - 2 else CHARACTER
    return IDENTIFIER if identifier_name(text).replace("$", "_").isidentifier() else INVALID


def identifier_name(text: str) -> str:
    """Compilers differ in whether they write `é` or its universal character name."""
    return _UNIVERSAL.sub(_named_character, text) if "\\" in text else text


def complaint(text: str) -> str:
    """What is wrong with an invalid token."""
    if _is_number(text):
        if len(text) > MAX_NUMBER_LENGTH:
            return f"a number is longer than the limit of {MAX_NUMBER_LENGTH:,} characters"
        return f"invalid or unsupported number `{text}`"
    if text.endswith("''") and len(text) <= 4:
        return "empty character constant"
    if text[0] in "\"'":
        return f"missing closing {text[0]}"
    stray = next((one for one in identifier_name(text) if not f"_{one}".isidentifier()), text[0])
    if 0xDC80 <= ord(stray) <= 0xDCFF:
        return f"stray byte 0x{ord(stray) - 0xDC00:02X} in the program"
    if stray.isascii() and stray.isprintable():
        return f"stray `{stray}` in the program"
    return f"stray character U+{ord(stray):04X} in the program"


def _is_number(text: str) -> bool:
    return text[0] in "0123456789."


def _named_character(match: re.Match[str]) -> str:
    return chr(int(match[1] or match[2], 16))
