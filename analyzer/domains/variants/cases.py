"""A set of records, as one content for each class of their tags."""

from collections.abc import Callable
from typing import final

from analyzer.domains.variants.shapes import UNSORTED, Shape, Tag
from analyzer.ir.types import IntType, Type
from analyzer.memory.cells import meet_values
from analyzer.memory.content import Content, Segment
from analyzer.memory.joining import JOIN, Joiner
from analyzer.memory.objects import MemoryObject
from analyzer.memory.pointers import Pointer
from analyzer.memory.raw import Indeterminate, interpret
from analyzer.memory.sifting import may_be
from analyzer.memory.storage import mapped_pointers
from analyzer.numeric.integers import IntValue
from analyzer.numeric.value import Value

Label = tuple[int, ...]  # a class for each tag


@final
class Cases(Value):
    """A record is in the set if it is in any of the contents. Labels only steer the joins."""

    def __init__(self, shape: Shape, contents: dict[Label, Content]) -> None:
        self.shape = shape
        self.contents = contents

    def same(self, other: Value) -> bool:
        if not isinstance(other, Cases) or self.contents.keys() != other.contents.keys():
            return False
        return all([each.same(other.contents[label]) for label, each in self.contents.items()])

    def join(self, other: "Cases", joiner: Joiner = JOIN) -> "Cases":
        contents = self.contents
        for label, theirs in other.contents.items():
            mine = contents.get(label)
            joined = theirs if mine is None or mine is theirs else mine.join(theirs, joiner)
            if joined is not mine:
                if joiner.widening and mine is not None:
                    joined = self._in_class(joined, mine.join(theirs, JOIN), label)
                contents = contents | {label: joined}
        return self if contents is self.contents else Cases(self.shape, contents)

    def _in_class(self, widened: Content, joined: Content, label: Label) -> Content:
        """Widening must not carry a tag into another class."""
        for index, tag in enumerate(self.shape.tags):
            wide, needed = widened.read(tag.offset, tag.width), joined.read(tag.offset, tag.width)
            if label[index] == UNSORTED or not isinstance(wide, IntValue) or wide.same(needed):
                continue
            if isinstance(tag.type, IntType) and isinstance(needed, IntValue) and not tag.mask:
                inside = tag.within(wide, label[index])
                if inside is not None and inside.includes(needed):
                    widened = _with(widened, tag.offset, tag.width, inside)
        return widened

    def changed(self, change: Callable[[Content], Content]) -> "Cases":
        old = list(self.contents.values())
        new = [change(each) for each in old]
        return (
            self
            if all([a is b for a, b in zip(old, new, strict=True)])
            else sorted_out(self.shape, new)
        )

    def repointed(self, change: Callable[[Pointer], Pointer]) -> "Cases":
        def each(content: Content) -> Content:
            new = mapped_pointers(content, change)
            assert isinstance(new, Content)
            return new

        return self.changed(each)

    def where(self, offset: int, width: int, type: Type, wanted: Value) -> "Cases":
        """Those in which a member may be one of `wanted`."""
        kept: dict[Label, Content] = {}
        for label, content in self.contents.items():
            raw = content.read(offset, width)
            if may_be(raw, type, width, wanted):
                if isinstance(raw, IntValue) and isinstance(wanted, IntValue):
                    narrowed = meet_values(interpret(raw, type, width), wanted)
                    content = _with(content, offset, width, narrowed or raw)
                kept[label] = content
        return Cases(self.shape, kept)

    def agreeing(self, tag: Tag, raw: Value) -> "Cases":
        """Those that agree with what else is known of a tag."""
        if isinstance(raw, Indeterminate):
            return self
        wanted = interpret(raw, tag.type, tag.width)
        kept: dict[Label, Content] = {}
        for label, content in self.contents.items():
            own: Value | None = content.read(tag.offset, tag.width)
            own = own.value if isinstance(own, Indeterminate) else own
            if own is not None and may_be(own, tag.type, tag.width, wanted):
                kept[label] = content
        return self if len(kept) == len(self.contents) else Cases(self.shape, kept)

    def blocks(self) -> dict[MemoryObject, None]:
        """Of the heap, that it may point to."""
        return blocks_in([each for case in self.contents.values() for each in case.pointers()])


def blocks_in(pointers: list[Pointer]) -> dict[MemoryObject, None]:
    return {t.owner: None for each in pointers for t in each.targets if t.owner.freeable}


def _with(content: Content, offset: int, width: int, value: Value) -> Content:
    return content.replaced([Segment(offset, offset + width, width, value)])


def sorted_out(shape: Shape, records: list[Content]) -> Cases:
    contents: dict[Label, Content] = {}
    for record in records:
        parts: list[tuple[Label, Content]] = [((), record)]
        for tag in shape.tags:
            classes = tag.classes(record.read(tag.offset, tag.width))
            parts = [
                (
                    (*label, index),
                    part if len(classes) == 1 else _with(part, tag.offset, tag.width, value),
                )
                for label, part in parts
                for index, value in classes
            ]
        for label, part in parts:
            known = contents.get(label)
            contents[label] = part if known is None else known.join(part, JOIN)
    return Cases(shape, contents)
