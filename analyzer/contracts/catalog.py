"""The contracts of one program, each from the source of the highest rank that has one."""

from dataclasses import replace
from typing import final

from analyzer.contracts import names
from analyzer.contracts.conventions import Parameter, guess_parameters
from analyzer.contracts.model import (
    BODY,
    CONVENTION,
    DECLARATION,
    RECORDED,
    SETTINGS,
    Promise,
    field_key,
)
from analyzer.contracts.needs import is_fixed_need, needed_by
from analyzer.contracts.structs import Structs
from analyzer.contracts.usage import TESTED, Usage
from analyzer.contracts.written import declared, misfit, refusal, with_names
from analyzer.ir.calls import direct_callee
from analyzer.ir.expressions import Load, Member, Named
from analyzer.ir.instructions import Call
from analyzer.ir.program import Function, Program
from analyzer.ir.spans import Span
from analyzer.ir.types import FunctionType, PointerType, Prototype, RecordType, Type, VoidType
from analyzer.ir.walk import without_casts
from analyzer.request import Request
from pytest_absint.common.contracts import BYTES, COUNT, UNCHECKED, Contract, Term, parse_contract

RESULT = -1  # in place of a parameter's position


@final
class Interface:
    """The contracts of one function or hook, by position. One that has none is left out."""

    def __init__(self, name: str, signature: FunctionType, labels: list[str]) -> None:
        self.name = name
        self.labels = labels  # of the parameters; `$0` for a first one that has no name
        self.types: dict[int, Type] = dict(enumerate(signature.parameters or []))
        self.types[RESULT] = signature.result
        self.promises: dict[int, Promise] = {}
        self.unchecked: dict[int, int] = {}  # each with the source that says so

    def key(self, position: int) -> str:
        return f"{self.name}()" if position == RESULT else f"{self.name}.{self.labels[position]}"

    def is_open(self, position: int) -> bool:
        return position not in self.promises and position not in self.unchecked

    def misfit(self, position: int, contract: Contract) -> str:
        others = {label: self.types[i] for i, label in enumerate(self.labels) if i != position}
        return misfit(contract, self.types[position], others)

    def add(self, position: int, contract: Contract, source: int, not_null: bool) -> None:
        type = self.types[position]
        assert isinstance(type, PointerType)
        if contract.shape == UNCHECKED:
            self.unchecked[position] = source
        else:
            not_null = not_null and not contract.nullable
            key = self.key(position)
            self.promises[position] = Promise(key, contract, source, type, not_null)


@final
class Catalog:
    def __init__(self, program: Program, request: Request) -> None:
        self._request = request
        self.enabled = request.outside_pointers == "checked"
        defined = [f for f in program.functions if f.defined and self.enabled]
        self.usage = Usage(defined)
        self.structs = Structs(program, request, defined, self.usage)
        self.interfaces: dict[Function, Interface] = {}
        self._hooks: dict[tuple[str, FunctionType], Interface] = {}
        # By function or hook, the contracts of the settings and then the recorded ones.
        self._written: dict[str, list[tuple[str, str, int]]] = {}
        for table, source in (
            (request.contracts, SETTINGS),
            (request.recorded_contracts, RECORDED),
        ):
            for key, text in table.items():
                name = key.partition(".")[0].removesuffix("()")
                self._written.setdefault(name, []).append((key, text, source))
        for function in defined:
            if function.name in self._written:
                self.of(function)  # a contract that does not fit is refused even if nothing uses it

    def of(self, function: Function) -> Interface:
        interface = self.interfaces.get(function)
        if interface is None:
            labels = _labels(function.signature, function.prototypes)
            if function.defined and len(function.parameters) == len(labels):
                labels = [each.name or labels[i] for i, each in enumerate(function.parameters)]
            interface = Interface(function.name, function.signature, labels)
            self.interfaces[function] = interface
            is_main = function.name == "main"  # whose `argv` has an entry beyond `argc`
            if self.enabled and not is_main:
                body = function if function.defined else None
                self._fill(interface, function.prototypes, body, function.span)
        return interface

    def of_call(self, call: Call) -> Interface:
        """Of the function that it names, or else of the hook that it goes through."""
        function = direct_callee(call)
        if function is not None:
            return self.of(function)
        pointer, name = without_casts(call.callee), "hook"
        if isinstance(pointer, Load) and isinstance(pointer.place, Member):
            name = field_key(pointer.place.field).rpartition(".")[2]
        elif isinstance(pointer, Load) and isinstance(pointer.place, Named):
            name = name if pointer.place.variable.temporary else pointer.place.variable.name
        interface = self._hooks.get((name, call.signature))
        if interface is None:
            own = call.signature.prototype
            prototypes = [] if own is None else [own]
            interface = Interface(name, call.signature, _labels(call.signature, prototypes))
            self._hooks[(name, call.signature)] = interface
            if self.enabled:
                self._fill(interface, prototypes, None, call.span)
        return interface

    def hooks(self) -> list[Interface]:
        return list(self._hooks.values())

    def _fill(
        self, interface: Interface, prototypes: list[Prototype], body: Function | None, span: Span
    ) -> None:
        prototypes = [each for each in prototypes if len(each.names) == len(interface.labels)]
        not_null = {position for each in prototypes for position in each.not_null}
        self._add_written(interface, prototypes, SETTINGS, body is not None, span)
        for prototype in prototypes:
            for position, text in prototype.contracts.items():
                contract = declared(text, _renamings(interface, [prototype]))
                if contract and interface.is_open(position):  # noqa: SIM102
                    if not interface.misfit(position, contract):
                        interface.add(position, contract, DECLARATION, position in not_null)
        for position, each in enumerate([] if body is None else body.parameters):
            whole = None if body is None else self.structs.whole(each, body)
            if whole is not None and position in interface.types and interface.is_open(position):
                interface.add(position, whole[0], whole[1], False)
        # A static function may have the name of another file's.
        if body is None or (body.external and not self._request.rerecord):
            self._add_written(interface, prototypes, RECORDED, body is not None, span)
        uses = [] if body is None else [self.usage.of(each) for each in body.parameters]
        parameters = [
            Parameter(label, interface.types[i], uses[i] if i < len(uses) else None)
            for i, label in enumerate(interface.labels)
        ]
        taken = {name for each in interface.promises.values() for name in each.contract.names()}
        for position, contract in guess_parameters(parameters, taken).items():
            if contract.amount is not None and names.resizes(interface.name):
                continue
            self._add_guess(interface, body, position, contract, CONVENTION, position in not_null)
        ends = {name for each in interface.promises.values() for name in each.contract.names()}
        for position, parameter in enumerate(parameters):
            if body is None or parameter.use is None or parameter.name in ends:
                continue
            if parameter.is_data and interface.is_open(position):
                need = needed_by(body, parameter.use, parameter.target.size, self._callee)
                if need is not None:
                    self._add_guess(interface, body, position, need, BODY, position in not_null)

    def _callee(self, call: Call) -> tuple[dict[int, Promise], list[str]]:
        interface = self.of_call(call)
        return interface.promises, interface.labels[: len(call.arguments)]

    def _add_guess(
        self,
        interface: Interface,
        body: Function | None,
        position: int,
        contract: Contract,
        source: int,
        not_null: bool,
    ) -> None:
        if not interface.is_open(position) or interface.misfit(position, contract):
            return
        if body is not None and position < len(body.parameters) and not not_null:
            use = self.usage.of(body.parameters[position])
            is_tested = use.own_flags & TESTED or (use.flags & TESTED and not use.accessed)
            contract = replace(contract, nullable=bool(is_tested))
        interface.add(position, contract, source, not_null)

    def _add_written(
        self, interface: Interface, prototypes: list[Prototype], source: int, own: bool, span: Span
    ) -> None:
        renamed = _renamings(interface, prototypes)
        for key, text, rank in self._written.get(interface.name, []):
            if rank != source:
                continue
            contract = with_names(parse_contract(text), renamed)
            label = renamed.get(key.partition(".")[2], "")
            position = interface.labels.index(label) if label else RESULT
            if "." in key and not label:
                problem = (
                    f"names no parameter; `{interface.name}` has: {', '.join(interface.labels)}"
                )
            elif not interface.is_open(position):
                continue
            else:
                problem = (
                    "" if contract.shape == UNCHECKED else interface.misfit(position, contract)
                )
            if not problem and isinstance(interface.types[position], PointerType):
                interface.add(position, contract, source, True)
            elif problem and own:  # a prototype may well use other names
                raise refusal(key, problem, span)

    def note_need(self, function: Function, position: int, size: int, is_constant: bool) -> bool:
        """The body reaches `size` bytes into what has no contract. Whether that gives it one."""
        interface = self.of(function)
        type = interface.types.get(position)
        if not isinstance(type, PointerType) or not interface.is_open(position) or size <= 0:
            return False
        if function.name == "main" or isinstance(type.target, (RecordType, VoidType)):
            return False
        unit, use = type.target.size, self.usage.of(function.parameters[position])
        if not self.enabled or not is_fixed_need(function, use, size // max(unit, 1), is_constant):
            return False
        contract = Contract(BYTES, Term(size))
        if unit > 0 and size % unit == 0:
            contract = Contract(COUNT, Term(size // unit))
        self._add_guess(interface, function, position, contract, BODY, False)
        return not interface.is_open(position)


def _labels(signature: FunctionType, prototypes: list[Prototype]) -> list[str]:
    labels = [f"${index}" for index in range(len(signature.parameters or []))]
    for prototype in prototypes:
        if len(prototype.names) == len(labels):
            labels = [name or labels[index] for index, name in enumerate(prototype.names)]
    return labels


def _renamings(interface: Interface, prototypes: list[Prototype]) -> dict[str, str]:
    """From every name of a parameter to its label. With several, the label itself wins."""
    labels = interface.labels
    renamed = {f"${index}": label for index, label in enumerate(labels)}
    renamed.update({label: label for label in labels})
    for prototype in prototypes:
        for index, name in enumerate(prototype.names):
            if name and (len(prototypes) == 1 or name not in labels):
                renamed[name] = labels[index]
    return renamed
