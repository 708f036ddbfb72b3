"""Whether a program has tasks and of which kernels, and the call of a task's function."""

import re
from typing import Final, final

from analyzer.checks.trace import Access, record_access
from analyzer.concurrency.interference import Interference
from analyzer.concurrency.kernels.registry import KERNELS
from analyzer.concurrency.kernels.table import STARTING, Api, Kernel, Operation
from analyzer.concurrency.threads import Thread
from analyzer.environment.outside import Environment
from analyzer.errors import AnalysisError
from analyzer.ir.expressions import IntConstant
from analyzer.ir.instructions import Assembly
from analyzer.ir.program import Function, Program
from analyzer.ir.references import References
from analyzer.ir.symbols import Variable
from analyzer.ir.types import RecordType
from analyzer.ir.walk import without_casts
from analyzer.memory.joining import JOIN
from analyzer.memory.layout import is_scalar
from analyzer.memory.raw import Indeterminate, interpret
from analyzer.memory.state import State
from analyzer.memory.storage import as_content, stored
from analyzer.numeric.integers import ZERO
from analyzer.request import Request

_SINGLE_CORE_TARGETS: Final = ("arm-cortex-m", "riscv32", "avr", "msp430")


@final
class Tasking:
    def __init__(
        self,
        kernels: list[Kernel],
        declared: list[tuple[Function, int | None]],
        parallel: bool,
        waits_for_start: bool,
        kernel_mask: int,
    ) -> None:
        self.waits_for_start = waits_for_start  # no task runs until `main` starts the scheduler
        self.kernel_mask = kernel_mask  # the BASEPRI of its critical sections; 0 if unknown
        self.kernels = kernels
        self.declared = declared  # in the settings, each with its priority
        self.parallel = parallel
        self.started: list[Function] = [function for function, _ in declared]  # by no call
        self.modelled: dict[Function, tuple[Kernel, Api]] = {}


def find_tasking(program: Program, request: Request) -> Tasking | None:
    """Of a program that starts tasks. Its kernel's own functions lose their bodies."""
    kernels = [k for k in KERNELS if any([f.name in k.calls for f in program.functions])]
    kernels += [k for k in KERNELS if k not in kernels and static_objects(program, k)]
    declared = _declared(program, request)
    if not kernels and not declared:
        return None
    sources = [function for kernel in kernels for function in _sources(program, kernel)]
    own, references = set(sources), References(program)
    users = [f for f in program.functions if f.defined and f not in own]
    named = {symbol.name for function in users for symbol in references.named_by(function)}
    starting = [kernel for kernel in kernels if _starts_tasks(program, kernel, named)]
    if not starting and not declared:
        return None
    parallel = program.model.target not in _SINGLE_CORE_TARGETS
    parallel = parallel or any([_has_cores(program, request, kernel) for kernel in starting])
    entries = [f for f in users if f.name == (request.entry or "main")]
    reached = references.functions_from(entries)
    waits = any([_does(kernels, function, Operation.START) for function in reached])
    masks = [_mask_of(f) for f in program.functions if _does(kernels, f, Operation.ENTER)]
    tasking = Tasking(kernels, declared, parallel, waits, max([0, *masks]))
    for kernel in kernels:
        tasking.started.extend([f for f in users if f.name in kernel.hooks])
        roots = [variable for variable, _ in static_objects(program, kernel)]
        tasking.started.extend([f for f in references.functions_from(roots) if f.defined])
        calls = [function for function in program.functions if function.name in kernel.calls]
        linked = any([f.defined and kernel.calls[f.name].operation in STARTING for f in calls])
        for function in calls:
            inline = not function.external and function.span.file.endswith(".h")
            if not function.defined or linked or inline or function in own:
                tasking.modelled[function] = (kernel, kernel.calls[function.name])
    for function in [*sources, *tasking.modelled]:
        function.leave_out()
    return tasking


def _does(kernels: list[Kernel], function: Function, operation: Operation) -> bool:
    rows = [kernel.calls.get(function.name) for kernel in kernels]
    return any([api is not None and api.operation is operation for api in rows])


def _mask_of(function: Function) -> int:
    """The constant that a port's assembly writes to BASEPRI."""
    for instruction in function.body:
        if isinstance(instruction, Assembly) and "basepri" in instruction.template.lower():
            values = [without_casts(each) for each in instruction.inputs]
            if len(values) == 1 and isinstance(values[0], IntConstant):
                return values[0].value
    return 0


def _declared(program: Program, request: Request) -> list[tuple[Function, int | None]]:
    found: list[tuple[Function, int | None]] = []
    for task in request.tasks:
        functions = [f for f in program.functions if f.defined and f.name == task.function]
        if task.function in ("main", request.entry) and functions:
            message = f"the entry `{task.function}` cannot also be a task"
            raise AnalysisError(message, functions[0].span.file, functions[0].span.line)
        found += [(function, task.priority) for function in functions]
    return found


def _sources(program: Program, kernel: Kernel) -> list[Function]:
    """A file of the application may have the same name as one of the kernel's."""
    files = {
        function.span.file
        for function in program.functions
        if function.defined
        and function.name in kernel.calls
        and re.fullmatch(kernel.files, function.span.file.rpartition("/")[2])
    }
    return [f for f in program.functions if f.defined and f.span.file in files]


def _starts_tasks(program: Program, kernel: Kernel, named: set[str]) -> bool:
    if any([name in named and api.operation in STARTING for name, api in kernel.calls.items()]):
        return True
    return bool(static_objects(program, kernel))


def static_objects(program: Program, kernel: Kernel) -> list[tuple[Variable, Api]]:
    """The variables whose initializers define a task, a queue or a semaphore."""
    return [
        (variable, kernel.records[variable.type.name])
        for variable, entries in (program.statics.items() if kernel.records else ())
        if entries
        and isinstance(variable.type, RecordType)
        and variable.type.name in kernel.records
    ]


def _has_cores(program: Program, request: Request, kernel: Kernel) -> bool:
    if kernel.parallel or any([s.name in kernel.parallel_names for s in program.declared]):
        return True
    flags = " ".join([flag for source in request.sources for flag in source.cflags])
    for macro, single in kernel.core_macros:
        pattern = re.compile(rf"(?:-D ?|^[ \t]*#[ \t]*define[ \t]+){macro}\b[= \t(]*(\w*)", re.M)
        for text in (flags, *program.texts.values()):
            values = pattern.findall(text) if macro in text else []
            if any([value.rstrip("uUlL") not in single for value in values]):
                return True
    return False


def call_task(
    environment: Environment, memory: Interference, thread: Thread, function: Function, state: State
) -> list[State]:
    """With the arguments that it was created with. Returns the states in which it ends."""
    interpreter, machine, given = environment.interpreter, environment.machine, thread.arguments
    if given is None:
        return environment.enter(function, state)
    routine = interpreter.next_routine(function)
    arguments: dict[object, Access] = {}
    with machine.run.iterating():
        for index, parameter in enumerate(function.parameters):
            location, type = machine.whole(routine.object_of(parameter)), parameter.type
            value = machine.arbitrary(type)
            fits = index < len(given) and is_scalar(type) and given[index].bits == location.width
            if fits and state.get(given[index].key) is not None:
                value = interpret(stored(state, given[index]), type, location.width)
            machine.store(state, location, value)
            record_access(arguments, parameter, location, value)
    if machine.run.checking:
        machine.run.findings.trace.callee(machine.run.event, function).receive(arguments)
    results = interpreter.run(routine, state)
    for result in results:
        if function.result is not None:
            owner = routine.object_of(function.result)
            value = stored(result, owner)
            if isinstance(value, Indeterminate):
                value = JOIN.values(value.value or ZERO, machine.arbitrary(owner.type), owner.bits)
            if thread.result is not None and owner.bits > 0:
                memory.post(result, thread.result, as_content(value, owner, state.space.big_endian))
            machine.clear(result, owner)
        result.clear_notes()
    return results
