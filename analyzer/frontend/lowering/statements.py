"""Statements."""

from typing import final

from pycparser import c_ast

from analyzer.frontend import syntax
from analyzer.frontend.folding.folder import wrap
from analyzer.frontend.lowering.assembly import assembly
from analyzer.frontend.lowering.assertions import lower_if_assertion
from analyzer.frontend.lowering.assignments import store
from analyzer.frontend.lowering.conditions import branch
from analyzer.frontend.lowering.constants import integer_constant, static_assertion
from analyzer.frontend.lowering.context import Context, FullExpression, Node
from analyzer.frontend.lowering.conversions import convert, promote, stash, value
from analyzer.frontend.lowering.declarations import declare, declare_type
from analyzer.frontend.lowering.frames import Cases, Frame, exit_code
from analyzer.frontend.lowering.groups import BLOCK
from analyzer.frontend.lowering.operands import LValue, Value
from analyzer.frontend.lowering.scopes import Refused
from analyzer.frontend.lowering.sequencing import indivisible
from analyzer.frontend.typesys.ctype import INTEGER
from analyzer.ir.expressions import Named
from analyzer.ir.instructions import Jump, Label, Return, Switch
from analyzer.ir.spans import Span


@final
class Statements:
    def __init__(self, cx: Context, frame: Frame) -> None:
        self.cx = cx
        self.frame = frame

    def lower(self, node: Node) -> None:
        if isinstance(node, (c_ast.Assignment, c_ast.FuncCall)):
            self._effect(node)
        elif isinstance(node, (c_ast.Decl, c_ast.Typedef)):
            self._declaration(node)
        elif isinstance(node, c_ast.If):
            self._if(node)
        elif isinstance(node, c_ast.Compound):
            self._block(node)
        elif isinstance(node, c_ast.Return):
            self._return(node)
        elif isinstance(node, (c_ast.For, c_ast.While, c_ast.DoWhile, c_ast.Switch)):
            self._block(node)
        elif isinstance(node, (c_ast.Case, c_ast.Default)):
            self._case(node)
        elif isinstance(node, c_ast.Break):
            self._leave(self.frame.break_to, node, "`break` is outside a loop or switch")
        elif isinstance(node, c_ast.Continue):
            self._leave(self.frame.continue_to, node, "`continue` is outside a loop")
        elif not isinstance(node, c_ast.EmptyStatement):
            self._rare(node)

    def _rare(self, node: Node) -> None:
        cx, frame = self.cx, self.frame
        span = cx.span(node)
        if isinstance(node, c_ast.Goto):
            cx.emit(frame.leave(frame.label(node.name, span), span))
        elif isinstance(node, c_ast.Label):
            self._label(node.name, span)
        elif isinstance(node, c_ast.DeclList):
            for declaration in node.decls:
                self.lower(declaration)
        elif isinstance(node, c_ast.StaticAssert):
            static_assertion(cx, node)
        elif isinstance(node, c_ast.FuncDef):
            cx.scopes.bind(node.decl.name, Refused(cx.types.void, "a nested function"))
        else:
            with FullExpression(cx, span):
                if isinstance(node, syntax.Asm):
                    assembly(cx, frame, node)
                elif isinstance(node, syntax.ComputedGoto):
                    number = convert(cx, value(cx, node.expr), cx.types.uintptr_t, span)
                    cx.emit(frame.leave_indirectly(number.expression, span))
                else:
                    cx.discard(node)

    def _declaration(self, node: c_ast.Decl | c_ast.Typedef) -> None:
        cx = self.cx
        with FullExpression(cx, cx.span(node)):
            if isinstance(node, c_ast.Decl):
                declare(cx, node)
            else:
                declare_type(cx, node)
        if node.name and cx.scopes.find_here(node.name) is None:
            cx.scopes.bind(node.name, Refused(cx.types.void, f"the type of `{node.name}`"))

    def _effect(self, node: Node) -> None:
        with FullExpression(self.cx, self.cx.span(node)):
            self.cx.discard(node)

    def _branch(self, node: Node, then: Label, otherwise: Label) -> None:
        with FullExpression(self.cx, self.cx.span(node)):
            branch(self.cx, node, then, otherwise)

    def _block(self, node: Node, result: Node | None = None) -> Value | None:
        """Lower `node` in a scope of its own, with `result` as the last item of a Compound."""
        cx, frame = self.cx, self.frame
        outer_block, outer_region = frame.block, frame.region
        frame.block = frame.narrow()
        cx.scopes.open()
        outcome: Value | None = None
        try:
            if isinstance(node, c_ast.Compound):
                for item in node.block_items:
                    if item is not result:
                        self.lower(item)
            elif isinstance(node, c_ast.Switch):
                self._switch(node)
            elif isinstance(node, (c_ast.For, c_ast.While, c_ast.DoWhile)):
                self._loop(node)
            else:
                self.lower(node)
            if result is not None:
                outcome = value(cx, result)
            if frame.region is not frame.block or frame.block.variables:
                outcome = None if outcome is None else stash(cx, outcome)
                cx.body += exit_code(frame.region, outer_region, self._end(node))
        finally:
            cx.scopes.close()
            frame.block, frame.region = outer_block, outer_region
        return outcome

    def _end(self, node: Node) -> Span:
        last = self.cx.span(node).last
        return self.cx.unit.source.span(last, last, last)

    def expression(self, node: c_ast.Compound, wanted: bool) -> Value:
        """A statement expression. It runs as a whole, like a call."""
        cx = self.cx
        cx.freeze_reloads()
        items = [item for item in node.block_items if not isinstance(item, c_ast.EmptyStatement)]
        result = items[-1] if wanted and items and not isinstance(items[-1], _STATEMENTS) else None
        mark = len(cx.reloads)
        with indivisible(cx, BLOCK, []):
            outcome = self._block(node, result)
            del cx.reloads[mark:]
            return cx.nothing(cx.span(node)) if outcome is None else stash(cx, outcome)

    def _if(self, node: c_ast.If) -> None:
        cx = self.cx
        after = Label(cx.span(node))
        rest: Node | None = node
        while isinstance(rest, c_ast.If):
            span = cx.span(rest)
            asserts = True
            with FullExpression(cx, span):
                asserts = lower_if_assertion(cx, rest, rest.cond, rest.iftrue, rest.iffalse)
            if asserts:
                rest = None
                break
            then, otherwise = Label(span), Label(span)
            self._branch(rest.cond, then, otherwise)
            cx.emit(then)
            self._block(rest.iftrue)
            cx.emit(Jump(after, span))
            cx.emit(otherwise)
            rest = rest.iffalse
        if rest is not None:
            self._block(rest)
        cx.emit(after)

    def _target(self, span: Span) -> Label:
        label = Label(span)
        self.frame.regions[label] = self.frame.region
        return label

    def _loop(self, node: c_ast.For | c_ast.While | c_ast.DoWhile) -> None:
        cx, frame = self.cx, self.frame
        keyword = cx.span(node).anchor
        span = cx.unit.source.span(keyword, keyword, keyword)
        if isinstance(node, c_ast.For) and node.init is not None:
            self.lower(node.init)
        head, inside = Label(span), Label(span)
        step, after = self._target(span), self._target(span)
        cx.emit(head)
        if node.cond is not None and not isinstance(node, c_ast.DoWhile):
            self._branch(node.cond, inside, after)
        cx.emit(inside)
        outer = frame.break_to, frame.continue_to
        frame.break_to, frame.continue_to = after, step
        self._block(node.stmt)
        frame.break_to, frame.continue_to = outer
        cx.emit(step)
        if isinstance(node, c_ast.DoWhile):
            self._branch(node.cond, head, after)
        else:
            if isinstance(node, c_ast.For) and node.next is not None:
                self._effect(node.next)
            cx.emit(Jump(head, span))
        cx.emit(after)

    def _switch(self, node: c_ast.Switch) -> None:
        cx, frame = self.cx, self.frame
        span = cx.span(node.cond)
        after = self._target(cx.span(node))
        cases = Cases(cx.types.named["long long"])
        switch: Switch | None = None
        with FullExpression(cx, span):
            subject = value(cx, node.cond)
            if subject.type.kind != INTEGER:
                raise cx.error(f"cannot switch on `{subject.type.name}`", span)
            subject = promote(cx, subject)
            cases.type = subject.type
            switch = Switch(subject.expression, cases.ranges, after, span)
            cx.emit(switch)
        outer = frame.break_to, frame.cases
        frame.break_to, frame.cases = after, cases
        self._block(node.stmt)
        frame.break_to, frame.cases = outer
        cx.emit(after)
        if switch is not None and cases.default is not None:
            switch.default = cases.default
        ordered = sorted(cases.ranges, key=lambda case: case[0])
        for index in range(1, len(ordered)):
            if ordered[index][0] <= ordered[index - 1][1]:
                raise cx.error(
                    f"the case {ordered[index][0]} appears twice", ordered[index][2].span
                )

    def _case(self, node: c_ast.Case | c_ast.Default) -> None:
        cx, cases = self.cx, self.frame.cases
        label = Label(cx.span(node))
        if cases is None:
            raise cx.error("this label is outside a switch", label.span)
        cx.emit(label)
        if isinstance(node, c_ast.Default):
            if cases.default is not None:
                raise cx.error("the switch has two defaults", label.span)
            cases.default = label
            return
        bounds = node.expr
        ends = (bounds.low, bounds.high) if isinstance(bounds, syntax.Range) else (bounds,)
        numbers = [wrap(integer_constant(cx, end, "the case"), cases.type.integer) for end in ends]
        if numbers[0] <= numbers[-1]:
            cases.ranges.append((numbers[0], numbers[-1], label))

    def _label(self, name: str, span: Span) -> None:
        cx, frame = self.cx, self.frame
        if cx.unevaluated or cx.fold.required:
            return  # this expression may be lowered again
        label = frame.label(name, span)
        if label in frame.regions:
            raise cx.error(f"the label `{name}` is defined twice", span)
        label.span = label.statement = span
        frame.regions[label] = frame.region
        cx.emit(label)

    def _leave(self, target: Label | None, node: Node, problem: str) -> None:
        span = self.cx.span(node)
        if target is None:
            raise self.cx.error(problem, span)
        self.cx.emit(self.frame.leave(target, span))

    def _return(self, node: c_ast.Return) -> None:
        cx, frame = self.cx, self.frame
        span, result = cx.span(node), frame.function.result
        with FullExpression(cx, span):
            if node.expr is not None and result is not None:
                target = LValue(Named(result, span, False), frame.result_type)
                store(cx, target, value(cx, node.expr), span)
            elif node.expr is not None:
                cx.discard(node.expr)
        cx.body += exit_code(frame.region, None, span)
        cx.emit(Return(span, node.expr is None and frame.function.result is not None))


_STATEMENTS = (
    c_ast.Decl,
    c_ast.Typedef,
    c_ast.If,
    c_ast.For,
    c_ast.While,
    c_ast.DoWhile,
    c_ast.Switch,
    c_ast.Return,
    c_ast.Break,
    c_ast.Continue,
    c_ast.Goto,
    c_ast.Label,
    c_ast.Case,
    c_ast.Default,
    c_ast.StaticAssert,
    c_ast.FuncDef,
    syntax.Asm,
    syntax.ComputedGoto,
)
