"""Writing the C expression that a builtin stands for."""

from typing import final

from pycparser import c_ast

from analyzer.frontend.lowering.context import Context, Node
from analyzer.frontend.lowering.operands import Lowered, Operand
from analyzer.frontend.lowering.sequencing import Unsequenced
from analyzer.frontend.syntax import Coord
from analyzer.ir.expressions import Expression


@final
class BuiltinCall:
    """A call to a builtin, and a maker of nodes that have its place."""

    def __init__(self, cx: Context, node: c_ast.FuncCall, name: str) -> None:
        self.cx = cx
        self.name = name
        self.span = cx.span(node)
        self.given: list[Node] = [] if node.args is None else node.args.exprs
        self._coord: Coord = node.coord

    def arguments(self, least: int, most: int = 0) -> list[Node]:
        if not least <= len(self.given) <= max(least, most):
            raise self.cx.error(f"`{self.name}` cannot take {len(self.given)} arguments", self.span)
        return self.given

    def lower_arguments(self) -> list[Expression]:
        """Make leaves of them, as unsequenced operands. Returns what is left to compute."""
        operands = Unsequenced(self.cx)
        leaves: list[Node] = []
        for node in self.given:
            if isinstance(node, c_ast.UnaryOp) and node.op == "&":  # no address need be taken
                operands.begin()
                target = self.cx.operand(node.expr)
                operands.end(target)
                leaves.append(c_ast.UnaryOp("&", Lowered(target, node.expr.coord), node.coord))
            else:
                leaves.append(Lowered(operands.value(node), node.coord))
        self.given = leaves
        return [value for strand in operands.group.strands for value in strand.values]

    def leaf(self, operand: Operand) -> Node:
        return Lowered(operand, self._coord)

    def number(self, number: int) -> Node:
        return self.leaf(self.cx.integer(number, self.cx.types.int_, self.span))

    def binary(self, left: Node, operator: str, right: Node) -> Node:
        return c_ast.BinaryOp(operator, left, right, self._coord)

    def negation(self, operand: Node) -> Node:
        return c_ast.UnaryOp("!", operand, self._coord)

    def choice(self, condition: Node, then: Node, otherwise: Node) -> Node:
        return c_ast.TernaryOp(condition, then, otherwise, self._coord)

    def after_storing(self, target: Operand, source: Node, result: Node) -> Node:
        assignment = c_ast.Assignment("=", self.leaf(target), source, self._coord)
        return c_ast.ExprList([assignment, result], self._coord)

    def call(self, callee: Node | str, arguments: list[Node]) -> Node:
        function = c_ast.ID(callee, self._coord) if isinstance(callee, str) else callee
        return c_ast.FuncCall(function, c_ast.ExprList(arguments, self._coord), self._coord)
