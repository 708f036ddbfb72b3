"""The intrinsics of CMSIS and of the ARM C Language Extensions, where they have no body."""

from typing import Final

from analyzer.libc.library_call import LibraryCall, Table
from analyzer.libc.regions import scalar_at
from analyzer.memory.raw import Indeterminate, interpret
from analyzer.numeric.integers import BOOLEAN, ZERO, IntValue, constant
from analyzer.semantics.intrinsics import result_of

_PAIRWISE: Final = [
    f"{prefix}{operation}"
    for prefix in ("s", "q", "sh", "u", "uq", "uh")
    for operation in ("add8", "sub8", "add16", "sub16", "asx", "sax")
]
_OTHERS: Final = (
    "ssat usat ssat16 usat16 qadd qsub sel usad8 usada8 uxtb16 uxtab16 sxtb16 sxtab16 smuad smuadx"
    " smusd smusdx smlad smladx smlsd smlsdx smlald smlaldx smlsld smlsldx rbit"
)
_ONLY_CMSIS: Final = "CLZ REV REV16 REVSH ROR RRX PKHBT PKHTB SMMLA CLREX"
_ONLY_BUILTINS: Final = (
    "smlabb smlabt smlatb smlatt smlawb smlawt smulbb smulbt smultb smultt smulwb smulwt cls clz"
    " crc32b crc32h crc32w crc32cb crc32ch crc32cw saturation_occurred set_saturation clrex"
    " yield dbg sevl strex"
)


def _compute(call: LibraryCall) -> None:
    values = [argument.value for argument in call.arguments]
    operands = [value for value in values if isinstance(value, IntValue)]
    result = result_of(call.name.lower().removeprefix("__").removeprefix("arm_"), operands)
    if result is None:
        call.give_any()
    else:
        call.give(result)


def _load_exclusive(call: LibraryCall) -> None:
    type = call.pointee(0)
    if type.size <= 0:
        call.unknown()
        return
    value = call.machine.load(call.state, scalar_at(call, call.arguments[0], type, False))
    if isinstance(value, Indeterminate):
        call.give_any()
    else:
        call.give(interpret(value, type, type.size * 8))


def _store_exclusive(call: LibraryCall) -> None:
    """It gives 0 if it has stored."""
    type = call.pointee(1)
    if type.size <= 0:
        call.unknown()
        return
    location = scalar_at(call, call.arguments[1], type, True)
    value = interpret(call.arguments[0].value, type, type.size * 8)
    if not call.keeps_outcomes():
        call.machine.store(call.state, location, value, False)
        call.give(BOOLEAN)
        return
    call.fork().give(constant(1))
    call.machine.store(call.state, location, value)
    call.give(ZERO)


_SHARED: Final = [*_PAIRWISE, *_OTHERS.split()]
MODELS: Final[Table] = [
    (" ".join([f"__{name.upper()}" for name in _SHARED + _ONLY_CMSIS.split()]), "_.", _compute),
    ("__LDREXB __LDREXH __LDREXW __LDAEXB __LDAEXH __LDAEX", "ip", _load_exclusive),
    ("__STREXB __STREXH __STREXW __STLEXB __STLEXH __STLEX", "iip", _store_exclusive),
]
BUILTINS: Final[Table] = [
    (" ".join([f"arm_{name}" for name in _SHARED + _ONLY_BUILTINS.split()]), "_.", _compute),
]
