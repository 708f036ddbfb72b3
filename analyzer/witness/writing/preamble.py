"""The fixed parts of a witness's C program."""

from typing import Final

from analyzer.ir.program import DataModel
from analyzer.results import SliceLine
from analyzer.witness.execution.endings import Fault
from pytest_absint.common.witnesses import FIRST_LINE

_SANITIZERS: Final = "address,undefined,float-cast-overflow,float-divide-by-zero"
_STEPS_SHOWN: Final = 20

_SUPPORT: Final = """\
/* Stop at the first error, and show where it is. */
const char *__ubsan_default_options(void) { return "halt_on_error=1:print_stacktrace=1"; }
const char *__asan_default_options(void)
{
    return "detect_leaks=0:detect_stack_use_after_return=1:handle_abort=1";
}

#define WITNESS_TEXT(x) #x
#define WITNESS_PREFIX(x) WITNESS_TEXT(x)
#define WITNESS_IS(name) __asm__(WITNESS_PREFIX(__USER_LABEL_PREFIX__) #name)
#define WITNESS_USE(call) do { volatile __auto_type used = call; (void)used; } while (0)
#define WITNESS_SET(object, offset, type, value) \\
    __builtin_memcpy((char *)(object) + offset, &(type){value}, sizeof(type))"""

_TRAP: Final = """

/* No sanitizer sees a float go wrong, so the processor is told to trap. */
__attribute__((constructor)) static void witness_trap(void)
{{
#ifdef __SSE__
    __builtin_ia32_ldmxcsr(__builtin_ia32_stmxcsr() & ~{mask}u);
#endif
}}"""
_TRAP_MASKS: Final = {"float-overflow": "0x400", "float-invalid": "0x80"}


def preamble(fault: Fault, steps: list[SliceLine], model: DataModel) -> str:
    sanitizers = "memory" if fault.kind == "uninitialized" else _SANITIZERS
    command = f"{'clang' if sanitizers == 'memory' else 'cc'} -g -fsanitize={sanitizers}"
    lines = [
        f"{fault.span.file}:{fault.span.line}: {fault.kind}. It fails with:",
        *[f"    {step['note']}" for step in steps[:_STEPS_SHOWN]],
        *(["    ..."] if len(steps) > _STEPS_SHOWN else []),
        "",
        "Build it with the project's flags:",
        f"    {command} THIS_FILE -lm",
    ]
    if model.pointer_size == 4:
        lines += ["The target's pointers and `long` have 32 bits. If that matters, add -m32."]
    if not model.char.signed:
        lines += ["Its `char` is unsigned. If that matters, add -funsigned-char."]
    text = "".join(f" * {line}".rstrip().replace("*/", "* /") + "\n" for line in lines)
    return f"{FIRST_LINE}\n *\n{text.replace('/*', '/ *')} */"


def support(kind: str) -> str:
    return _SUPPORT + (_TRAP.format(mask=_TRAP_MASKS[kind]) if kind in _TRAP_MASKS else "")
