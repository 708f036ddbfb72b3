"""The types of the builtins that are ordinary functions."""

from typing import Final

from analyzer.frontend.typesys.ctype import CONST, CType
from analyzer.frontend.typesys.table import Types

# A signature is a letter for the result and one for each parameter, and a dot for `...`.
_NAMED: Final = {
    "v": "void",
    "b": "unsigned char",
    "i": "int",
    "u": "unsigned int",
    "l": "long",
    "m": "unsigned long",
    "L": "long long",
    "M": "unsigned long long",
    "f": "float",
    "d": "double",
    "D": "long double",
}
# Also: p void *, P const void *, s char *, S const char *, I int *, z size_t, a va_list, and
# 2 4 8 for the unsigned type of so many bytes. In math.h, x is the floating type, X its pointer.
_LIBRARY_GROUPS: Final = {
    "ppPz": "memcpy memmove mempcpy",
    "ppiz": "memset",
    "iPPz": "memcmp bcmp",
    "pPiz": "memchr",
    "vpz": "bzero",
    "zS": "strlen",
    "zSz": "strnlen",
    "zSS": "strspn strcspn",
    "ssS": "strcpy strcat stpcpy",
    "ssSz": "strncpy strncat stpncpy",
    "iSS": "strcmp strcasecmp",
    "iSSz": "strncmp strncasecmp",
    "sSi": "strchr strrchr",
    "sSS": "strstr strpbrk",
    "sS": "strdup",
    "sSz": "strndup",
    "pz": "malloc alloca",
    "pzz": "calloc aligned_alloc",
    "ppz": "realloc",
    "vp": "free",
    "v": "abort",
    "vi": "exit _exit _Exit",
    "ii": "abs putchar ffs tolower toupper isalnum isalpha isblank iscntrl isdigit isgraph islower "
    "isprint ispunct isspace isupper isxdigit",
    "ll": "labs",
    "LL": "llabs",
    "iS": "puts",
    "iS.": "printf scanf",
    "isS.": "sprintf",
    "iSS.": "sscanf",
    "ipS.": "fprintf fscanf",
    "iszS.": "snprintf",
    "iSa": "vprintf",
    "isSa": "vsprintf",
    "iszSa": "vsnprintf",
}
_MATH_GROUPS: Final = {
    "xx": "acos acosh asin asinh atan atanh cbrt ceil cos cosh erf erfc exp exp10 exp2 expm1 fabs "
    "floor lgamma log log10 log1p log2 logb nearbyint rint round sin sinh sqrt tan tanh "
    "tgamma trunc",
    "xxx": "atan2 copysign fdim fmax fmin fmod hypot nextafter pow remainder",
    "xxxx": "fma",
    "xxi": "ldexp scalbn powi",
    "xxI": "frexp",
    "xxX": "modf",
    "ix": "ilogb",
    "lx": "lrint lround",
    "Lx": "llrint llround",
}
_COMPILER_GROUPS: Final = {
    "iu": "clz ctz popcount parity",
    "im": "clzl ctzl popcountl parityl",
    "iM": "clzll ctzll popcountll parityll",
    "ii": "clrsb",
    "il": "ffsl clrsbl",
    "iL": "ffsll clrsbll",
    "22": "bswap16",
    "44": "bswap32",
    "88": "bswap64",
    "pu": "return_address frame_address",
    "pp": "extract_return_addr",
    "zPi": "object_size dynamic_object_size",
    "vpp": "__clear_cache",
    "ip": "setjmp",
    "vpi": "longjmp",
    "i": "flt_rounds",
    "u": "arm_get_fpscr",
    "vu": "arm_set_fpscr arm_dmb arm_dsb arm_isb",
    "v": "avr_nop avr_sei avr_cli avr_sleep avr_wdr arm_nop arm_wfi arm_wfe arm_sev ia32_pause",
    "vm": "avr_delay_cycles avr_nops",
    "bb": "avr_swap",
}
# Of ACLE. The prefix says whether an operation on pairs or bytes is signed.
_SIMD: Final = ("add8", "sub8", "add16", "sub16", "asx", "sax")
_ARM_GROUPS: Final = {
    "iii": " ".join([prefix + name for prefix in ("s", "q", "sh") for name in _SIMD])
    + " qadd qsub sxtab16 smuad smuadx smusd smusdx smulbb smulbt smultb smultt smulwb smulwt",
    "uuu": " ".join([prefix + name for prefix in ("u", "uq", "uh") for name in _SIMD])
    + " sel usad8 uxtab16 crc32b crc32h crc32w crc32cb crc32ch crc32cw",
    "iiu": "ssat ssat16 usat16",
    "uiu": "usat",
    "ii": "sxtb16",
    "uu": "uxtb16 rbit cls clz",
    "uuuu": "usada8",
    "iiii": "smlad smladx smlsd smlsdx smlabb smlabt smlatb smlatt smlawb smlawt",
    "LiiL": "smlald smlaldx smlsld smlsldx",
    "i": "saturation_occurred strex",
    "vi": "set_saturation dbg",
    "v": "clrex yield sevl",
}
LIBRARY_NORETURN: Final = frozenset(("abort", "exit", "_exit", "_Exit"))


def _by_name(groups: dict[str, str]) -> dict[str, str]:
    return {name: signature for signature, names in groups.items() for name in names.split()}


_LIBRARY: Final = _by_name(_LIBRARY_GROUPS) | {
    name + suffix: signature.replace("x", letter).replace("X", "*" + letter)
    for name, signature in _by_name(_MATH_GROUPS).items()
    for suffix, letter in (("", "d"), ("f", "f"), ("l", "D"))
}
_COMPILER: Final = _by_name(_COMPILER_GROUPS) | {
    f"arm_{name}": signature for name, signature in _by_name(_ARM_GROUPS).items()
}


def is_known_to_compilers(name: str) -> bool:
    return name in _LIBRARY or name in _COMPILER


def library_signature(types: Types, name: str) -> CType | None:
    return _decode(types, _LIBRARY[name]) if name in _LIBRARY else None


def builtin_signature(types: Types, name: str) -> CType | None:
    """`name` is without `__builtin_`."""
    return _decode(types, _COMPILER[name]) if name in _COMPILER else library_signature(types, name)


def _decode(types: Types, signature: str) -> CType:
    letters, star, pointed = signature.rstrip(".").partition("*")
    decoded = [_type(types, letter) for letter in letters]
    if star:
        decoded.append(types.pointer(_type(types, pointed)))
    return types.function(decoded[0], decoded[1:], signature.endswith("."))


def _type(types: Types, letter: str) -> CType:
    if letter in _NAMED:
        return types.named[_NAMED[letter]]
    if letter.isdigit():
        return types.integer_of_size(int(letter), False) or types.unsigned
    if letter == "z":
        return types.size_t
    if letter == "a":
        is_array = types.target.va_list_is_array
        return types.pointer(types.va_list.target) if is_array else types.va_list
    if letter == "I":
        return types.pointer(types.int_)
    target = types.void if letter in "pP" else types.char
    return types.pointer(types.qualified(target, CONST) if letter.isupper() else target)
