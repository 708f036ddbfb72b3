"""Named things. Each is one object in a linked program, and is compared by identity."""

from typing import final

from analyzer.ir.spans import Span
from analyzer.ir.types import Type


class Symbol:
    def __init__(self, name: str, type: Type, span: Span) -> None:
        self.name = name
        self.type = type
        self.span = span
        self.external = False  # has external linkage
        self.defined = True  # False: only declared, its body or value is outside the analysis
        self.address_taken = False  # other than to call it, index it or select a member
        self.section = ""  # if the declaration names one

    def __repr__(self) -> str:
        return self.name


@final
class Variable(Symbol):
    """An object. String and compound literals are variables too."""

    def __init__(self, name: str, type: Type, span: Span, static: bool) -> None:
        super().__init__(name, type, span)
        self.static = static  # lives for the whole run
        self.align = type.align
        self.const = False  # may not be written once initialized
        self.volatile = False
        self.temporary = False  # made by lowering, for the value of the expression at `span`
        self.thread_local = False
        self.restrict = False
        self.in_program_memory = False  # an AVR's `PROGMEM`
        self.weak = False  # unless it is `defined`, its address may be null
        self.used = False  # has the attribute: assembly or the linker refers to it
        self.function = ""  # the function that declares it, if any
