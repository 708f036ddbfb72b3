"""Gathers what the program refers to, and lowers each body when it is first needed."""

from collections import deque
from typing import final

from analyzer.frontend.linking.startup import arrange_startup
from analyzer.frontend.linking.symbols import DECLARED, WEAK, Entity, Linker, error_at
from analyzer.ir import expressions as ex
from analyzer.ir import instructions as ins
from analyzer.ir.program import DataModel, Function, InitialValue, Program
from analyzer.ir.spans import Span
from analyzer.ir.symbols import Symbol, Variable
from analyzer.ir.types import ArrayType, FloatType, PointerType, VoidType


def gather(linker: Linker, model: DataModel) -> tuple[Program, Span | None]:
    """Also gives the place of the user's first operation on floats."""
    linker.settle()
    walk = _Walk(linker, model.pointer_size)
    roots = [entity for entity in linker.entities if _is_root(linker, entity)]
    for entity in roots:
        walk.refer(entity.symbol)
    walk.finish()
    for variable, data in list(linker.data.items()):
        is_placed = variable.function and (variable.section or variable.used)
        if is_placed and data.problem is None:  # a static local, which its function need not name
            walk.refer(variable)
    walk.finish()
    linker.check_declarations()
    program = Program(model)
    in_source_order = [entity.symbol for entity in linker.entities if entity.strength != DECLARED]
    for symbol in dict.fromkeys([*in_source_order, *walk.symbols]):
        if symbol not in walk.symbols:
            continue
        if isinstance(symbol, Function):
            program.functions.append(symbol)
        elif isinstance(symbol, Variable):
            program.statics[symbol] = linker.data[symbol].values
    program.declared = list(linker.chosen)
    arrange_startup(linker, program)
    return program, walk.float_operation


def _is_root(linker: Linker, entity: Entity) -> bool:
    if entity.strength == DECLARED or linker.chosen[entity.symbol] is not entity:
        return False
    if entity.span.source.is_system(entity.span.file):
        return "constructor" in entity.attributes
    if isinstance(entity.symbol, Function):
        return True
    if entity.section and (entity.data is None or entity.data.problem is None):
        return True
    # Code outside the program can follow the addresses in a table that it can see.
    if entity.data is None or not (
        entity.external or entity.section or "used" in entity.attributes
    ):
        return False
    return any(
        isinstance(initial, InitialValue) and _names_symbol(initial.value)
        for initial in entity.data.values
    )


def _names_symbol(value: ex.Expression) -> bool:
    if isinstance(value, ex.Cast):
        return _names_symbol(value.operand)
    return not isinstance(value, (ex.IntConstant, ex.FloatConstant))


@final
class _Walk:
    """Also replaces aliases, marks taken addresses and lists each function's locals."""

    def __init__(self, linker: Linker, pointer_size: int) -> None:
        self.linker = linker
        self._pointer_size = pointer_size
        self.symbols: dict[Symbol, None] = {}
        self.float_operation: Span | None = None
        self._pending: deque[Symbol] = deque()
        self._locals: dict[Variable, None] = {}
        self._aliases: dict[Symbol, Symbol] = {}
        for symbol, entity in linker.chosen.items():
            if entity.alias is not None:
                self._aliases[symbol] = target = self._final_target(entity)
                if isinstance(target, Variable) and symbol.external:
                    target.external = True
                    target.weak = target.weak or entity.strength == WEAK

    def _final_target(self, entity: Entity) -> Symbol:
        seen = [entity]
        while entity.alias is not None:
            entity = self.linker.chosen[entity.alias.symbol]
            if entity in seen:
                raise error_at(f"`{entity.symbol.name}` is an alias of itself", entity.span)
            seen.append(entity)
        return entity.symbol

    def refer(self, symbol: Symbol) -> None:
        if symbol not in self.symbols:
            self.symbols[symbol] = None
            self._pending.append(symbol)

    def finish(self) -> None:
        while self._pending:
            symbol = self._pending.popleft()
            if isinstance(symbol, Function):
                self._function(symbol)
            elif isinstance(symbol, Variable):
                data = self.linker.data[symbol]
                if data.problem is not None:
                    raise data.problem
                for initial in data.values:
                    if isinstance(initial, InitialValue):
                        self._expression(initial.value)

    def _function(self, function: Function) -> None:
        entity = self.linker.chosen.get(function)
        if entity is None or not function.defined:
            return
        target = self._aliases.get(function)
        if target is not None:
            _forward(function, target, self._pointer_size)
        elif entity.lower_body is not None:
            entity.lower_body(function)
        self._locals = dict.fromkeys(function.parameters)
        for variable in (function.result, function.variadic_area):
            if variable is not None:
                self._locals[variable] = None
        for instruction in function.body:
            self._instruction(instruction)
        function.locals = list(self._locals)

    def _instruction(self, instruction: ins.Instruction) -> None:
        if isinstance(instruction, ins.Assign):
            self._place(instruction.place)
            self._expression(instruction.value)
        elif isinstance(instruction, (ins.Branch, ins.Require)):
            self._expression(instruction.condition)
        elif isinstance(instruction, (ins.Evaluate, ins.Switch)):
            self._expression(instruction.value)
        elif isinstance(instruction, ins.Call):
            if isinstance(instruction.callee, ex.FunctionAddress):
                self._function_name(instruction.callee)
            else:
                self._expression(instruction.callee)
            for argument in instruction.arguments:
                self._expression(argument)
            if instruction.result is not None:
                self._locals[instruction.result] = None
        elif isinstance(instruction, ins.Declare):
            self._locals[instruction.variable] = None
        elif isinstance(instruction, ins.EndLifetime):
            for variable in instruction.variables:
                self._locals[variable] = None
        elif isinstance(instruction, ins.Clear):
            self._place(instruction.place)
        elif isinstance(instruction, ins.Allocate):
            self._locals[instruction.pointer] = None
            self._expression(instruction.size)
        elif isinstance(instruction, ins.Assembly):
            for output in instruction.outputs:
                self._place(output)
            for operand in instruction.inputs:
                self._expression(operand)

    def _function_name(self, node: ex.FunctionAddress) -> None:
        function = node.function
        # Another file may replace a weak alias, so it keeps its own name and address.
        if not (isinstance(function, Function) and function.weak):
            node.function = self._aliases.get(function, function)
        self.refer(node.function)

    def _expression(self, node: ex.Expression) -> None:
        if isinstance(node, ex.Load):
            self._place(node.place)
        elif isinstance(node, (ex.Binary, ex.Compare, ex.PointerDifference)):
            if self.float_operation is None and isinstance(node.left.type, FloatType):
                span = node.span
                self.float_operation = None if span.source.is_system(span.file) else span
            self._expression(node.left)
            self._expression(node.right)
        elif isinstance(node, (ex.Cast, ex.Unary)):
            self._expression(node.operand)
        elif isinstance(node, ex.PointerAdd):
            self._expression(node.pointer)
            self._expression(node.index)
        elif isinstance(node, ex.AddressOf):
            variable = self._place(node.place)
            if variable is not None:
                variable.address_taken = True
        elif isinstance(node, ex.FunctionAddress):
            self._function_name(node)
            node.function.address_taken = True

    def _place(self, place: ex.Place) -> Variable | None:
        """Returns the variable that the place is part of, unless it is behind a pointer."""
        if isinstance(place, ex.Named):
            if not place.variable.static:
                self._locals[place.variable] = None
            else:
                target = self._aliases.get(place.variable)
                if isinstance(target, Variable):
                    place.variable = target
                self.refer(place.variable)
            seen, actual = place.type, place.variable.type
            if isinstance(seen, ArrayType) and isinstance(actual, ArrayType):
                unknown = seen.length is None and seen.element.size == actual.element.size
                place.type = actual if unknown else seen  # it may have been completed since
            return place.variable
        if isinstance(place, ex.Member):
            return self._place(place.record)
        if isinstance(place, ex.Element):
            self._expression(place.index)
            return self._place(place.array)
        if isinstance(place, ex.Deref):
            self._expression(place.pointer)
        return None


def _forward(alias: Function, target: Symbol, pointer_size: int) -> None:
    """Unless it is weak, the program's references go straight to the target. This body is for those
    from outside, which know the function by the alias's name."""
    assert isinstance(target, Function)
    span, signature = alias.span, target.signature
    alias.type = alias.signature = signature
    alias.alias_of = target
    for number, type in enumerate(signature.parameters or [], 1):
        alias.parameters.append(Variable(f"parameter{number}", type, span, False))
    if not isinstance(signature.result, VoidType):
        alias.result = Variable("result", signature.result, span, False)
        alias.result.temporary = True
    arguments: list[ex.Expression] = []
    for parameter in alias.parameters:
        parameter.function = alias.name
        arguments.append(ex.Load(ex.Named(parameter, span, False)))
    pointer = PointerType(signature.name, pointer_size, pointer_size, signature, False)
    callee = ex.FunctionAddress(target, pointer, span)
    alias.body = [ins.Call(alias.result, callee, signature, arguments, span), ins.Return(span)]
