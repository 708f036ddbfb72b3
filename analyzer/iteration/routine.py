"""One activation's worth of a function: its local objects and its compiled blocks."""

from typing import final

from analyzer.checks.findings import Site
from analyzer.ir import instructions as ir
from analyzer.ir.expressions import Binary, Compare, Expression, IntConstant
from analyzer.ir.flow import Block
from analyzer.ir.program import Function
from analyzer.ir.symbols import Symbol, Variable
from analyzer.ir.walk import assigned_variable, without_casts
from analyzer.iteration.partitioning import Partitioning
from analyzer.memory.content import filled
from analyzer.memory.objects import LOCAL, MemoryObject
from analyzer.memory.raw import UNINITIALIZED
from analyzer.memory.state import State
from analyzer.numeric.rounding import int_up
from analyzer.semantics.assembly import AssemblyStep
from analyzer.semantics.expressions.builder import Builder, Scope
from analyzer.semantics.expressions.comparisons import Comparison
from analyzer.semantics.expressions.node import Constant, Node
from analyzer.semantics.heap import Heap
from analyzer.semantics.instructions import (
    AllocateStep,
    AssignStep,
    Caller,
    CallStep,
    ClearStep,
    DeclareStep,
    EndStep,
    EvaluateStep,
    NoResultStep,
    RefusalStep,
    RequireStep,
    Step,
)
from analyzer.semantics.machine import Machine
from analyzer.semantics.statics import Statics, variable_object
from pytest_absint.common.kinds import BAD_POINTER, NULL_POINTER


@final
class CompiledBlock:
    """A block, compiled when it is first reached, with the states that wait to enter it."""

    def __init__(self, block: Block) -> None:
        self.block = block
        self.compiled = False
        self.steps: list[Step] = []
        self.site: Site | None = None  # of a branch or a switch
        self.test: Comparison | None = None
        self.selector: Node | None = None
        self.next: list[CompiledBlock] = []
        self.dead: list[MemoryObject] = []  # on entering it
        self.keeps = False  # paths stay apart on entering it
        self.waiting: list[State] = []
        self.arrivals = 0

    def take(self) -> list[State]:
        states, self.waiting = self.waiting, []
        return states

    def put(self, states: list[State]) -> None:
        """In place of those that wait."""
        self.waiting = states

    def count_arrival(self) -> None:
        self.arrivals += 1


@final
class Runtime:
    """What all routines share."""

    def __init__(self, machine: Machine, caller: Caller) -> None:
        self.machine = machine
        self.caller = caller
        self.statics = Statics(machine)
        self.heap = Heap(machine)


@final
class Routine(Scope):
    def __init__(self, runtime: Runtime, function: Function, policy: Partitioning) -> None:
        self.runtime = runtime
        self.machine = runtime.machine
        self.function = function
        self.policy = policy
        self.flow = policy.flow
        self.liveness = policy.liveness
        self.precision = self.machine.request.precision.of(function.name)
        self.objects: dict[Symbol, MemoryObject] = {}
        # Blocks that end with a variable, or (under None) with the call.
        self.blocks: dict[Variable | None, list[MemoryObject]] = {
            each.pointer: [] for each in function.body if isinstance(each, ir.Allocate)
        }
        self.activation = 0  # names the current call
        self.partitions = 1  # how many paths it may keep apart everywhere
        self._builder = Builder(self.machine, self)
        self.stages = [CompiledBlock(block) for block in policy.flow.blocks]
        self._connect()
        self.begin_pass()

    def begin_pass(self) -> None:
        """Also after one that was abandoned."""
        self.partitions = self.policy.paths(self.precision, self.machine.run.plan)
        for stage in self.stages:
            stage.put([])

    def activate(self, state: State) -> None:
        self.activation = self.machine.space.new_token()
        self.stages[0].put([state])

    def object_of(self, symbol: Symbol) -> MemoryObject:
        if not isinstance(symbol, Variable) or symbol.static:
            return self.runtime.statics.object_of(symbol)
        owner = self.objects.get(symbol)
        if owner is None:
            owner = variable_object(self.machine, symbol, LOCAL, symbol.type.size)
            unset = filled(0, owner.bits, UNINITIALIZED, self.machine.space.big_endian)
            owner.define(UNINITIALIZED if owner.scalar else unset)
            self.objects[symbol] = owner
        return owner

    def _connect(self) -> None:
        flow, liveness = self.flow, self.liveness
        for stage in self.stages:
            block = stage.block
            stage.next = [self.stages[successor.index] for successor in block.successors]
            live, held = liveness.entering[block.index], 0
            if liveness.temporaries:
                for predecessor in block.predecessors:
                    held |= liveness.at_end(predecessor) & liveness.temporaries
            loop = block.loop
            if loop is not None and loop.head is block:
                for inner in loop.blocks:
                    held |= liveness.written[inner.index]
            else:
                only_returns = isinstance(block.end, ir.Return) and not block.instructions
                stage.keeps = (
                    block is flow.exit or only_returns or bool(live & liveness.temporaries)
                )
            stage.dead = self._objects(held & ~live & ~liveness.result)

    def _objects(self, mask: int) -> list[MemoryObject]:
        return [self.object_of(variable) for variable in self.liveness.members(mask)]

    def compile(self, stage: CompiledBlock) -> None:
        stage.compiled = True
        block, liveness = stage.block, self.liveness
        live = [liveness.at_end(block)]
        for instruction in reversed(block.instructions):
            live.append(live[-1] & ~liveness.writes(instruction) | liveness.reads(instruction))
        live.reverse()
        deciding, split = self.policy.deciding(block), False
        for index, instruction in enumerate(block.instructions):
            tested = _is_tested(instruction, deciding[index])
            steps = self._steps(instruction, self._begin(instruction), tested)
            after = live[index + 1]
            split = split or (tested and isinstance(instruction, ir.Call))
            holds = split or bool(after & liveness.temporaries)
            used = live[index] | liveness.writes(instruction)
            for step in steps:
                dead = used & ~after & liveness.temporaries if step is steps[-1] else 0
                step.schedule(holds, self._objects(dead))
            stage.steps.extend(steps)
        end = block.end
        if isinstance(end, ir.Branch):
            assert isinstance(end.condition, Compare)
            stage.site = self._begin(end)
            stage.test = self._builder.comparison(end.condition)
            if block.loop is not None:
                stays = [successor in block.loop.inside for successor in block.successors]
                if stays[0] != stays[1]:
                    stage.test.end_loop(stays[1])
        elif isinstance(end, ir.Switch):
            stage.site = self._begin(end)
            stage.selector = self._builder.node(end.value)
        elif isinstance(end, ir.Return) and end.lacks_value:
            stage.steps.append(NoResultStep(self._begin(end)))

    def _begin(self, instruction: ir.Instruction) -> Site:
        site = self.machine.checks.site(instruction, self.function)
        self._builder.begin(site)
        return site

    def _steps(self, instruction: ir.Instruction, site: Site, tested: bool) -> list[Step]:
        builder = self._builder
        if isinstance(instruction, ir.Assign):
            return self._assignments(instruction, site, tested)
        if isinstance(instruction, ir.Call):
            return [self._call(instruction, site, tested)]
        if isinstance(instruction, ir.EndLifetime):
            owners = [self.object_of(variable) for variable in instruction.variables]
            blocks = [self.blocks[v] for v in instruction.variables if v in self.blocks]
            return [EndStep(site, owners, blocks)]
        if isinstance(instruction, ir.Declare):
            return [DeclareStep(site, self.object_of(instruction.variable))]
        if isinstance(instruction, ir.Evaluate):
            return [EvaluateStep(site, builder.node(instruction.value))]
        if isinstance(instruction, ir.Clear):
            return [ClearStep(site, builder.path(instruction.place, False))]
        if isinstance(instruction, ir.Require):
            builder.declare(instruction.kind, instruction.span)
            return [RequireStep(site, instruction, builder.node(instruction.condition))]
        if isinstance(instruction, ir.Allocate):
            pointer, size = self.object_of(instruction.pointer), builder.node(instruction.size)
            blocks_of = self.blocks[instruction.pointer]
            return [AllocateStep(site, self.runtime.heap, pointer, size, blocks_of)]
        if isinstance(instruction, ir.Assembly):
            outputs = [builder.path(place, True) for place in instruction.outputs]
            inputs = [builder.node(value) for value in instruction.inputs]
            return [AssemblyStep(site, instruction, self.runtime.statics, outputs, inputs)]
        assert isinstance(instruction, ir.Unsupported)
        return [RefusalStep(site, instruction.message)]

    def _assignments(self, instruction: ir.Assign, site: Site, tested: bool) -> list[Step]:
        builder = self._builder
        value = builder.node(instruction.value)
        if instruction.place.type.size <= 0:
            return [EvaluateStep(site, Constant(instruction.value, UNINITIALIZED))]
        path = builder.path(instruction.place, not instruction.initializing)
        if isinstance(instruction.value, IntConstant) and instruction.value.value == 0:
            path.write_zero()
        variable, bounds = assigned_variable(instruction), _natural_bounds(instruction.value)
        return [AssignStep(site, path, value, variable, bounds, tested)]

    def _call(self, instruction: ir.Call, site: Site, tested: bool) -> Step:
        builder = self._builder
        callee = builder.node(instruction.callee)
        if not isinstance(callee, Constant):
            builder.declare(NULL_POINTER, instruction.span)
            builder.declare(BAD_POINTER, instruction.span)
        arguments = [builder.node(argument) for argument in instruction.arguments]
        result = None
        if instruction.result is not None and instruction.result.type.size > 0:
            result = self.machine.whole(self.object_of(instruction.result))
        return CallStep(site, self.runtime.caller, instruction, callee, arguments, result, tested)


def _is_tested(instruction: ir.Instruction, deciding: set[Variable]) -> bool:
    """Whether the test that follows can tell its outcomes apart: a call's by its result, and an
    assignment's by a copy that was taken before it."""
    if isinstance(instruction, ir.Call):
        return instruction.result in deciding
    assigned = assigned_variable(instruction)
    return any(each.temporary and each is not assigned for each in deciding)


def _natural_bounds(value: Expression) -> list[float]:
    inner = without_casts(value)
    if isinstance(inner, Binary) and isinstance(inner.right, IntConstant):
        if inner.operator == "%":
            return [int_up(abs(inner.right.value) - 1)]
        if inner.operator == "&":
            return [int_up(inner.right.value)]
    return []
