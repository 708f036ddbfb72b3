"""One program, ready to be analyzed any number of times with different plans."""

from typing import final

from analyzer.calls.interpreter import Interpreter
from analyzer.checks.findings import Findings
from analyzer.checks.plan import GivenUp, Plan
from analyzer.concurrency.tasks import find_tasking
from analyzer.entries.entries import Entries
from analyzer.environment.hardware import make_locals_plain
from analyzer.environment.outside import Environment
from analyzer.ir.program import Function, Program
from analyzer.request import Request
from analyzer.semantics.machine import Machine


@final
class Analysis:
    def __init__(self, program: Program, request: Request) -> None:
        tasking = find_tasking(program, request)
        if request.volatile == "memory":
            make_locals_plain(program)
        self.machine = Machine(program, request)
        self.interpreter = Interpreter(self.machine)
        self.environment = Environment(self.interpreter)
        self.entries = Entries(self.environment, tasking)

    def run(self, plan: Plan) -> Findings | None:
        """One pass. None if it ran out of steps."""
        run = self.machine.begin_pass(plan)
        self.interpreter.begin_pass()
        self.environment.begin_pass()
        try:
            self.entries.run()
        except GivenUp:
            run.finish()
            return None
        return run.finish()

    def covered(self) -> set[Function]:
        """Those that a pass entered, and those that it showed these never to call."""
        return self.entries.covered()

    def declare_remaining_checks(self) -> None:
        """Compile what no pass reached of those, so that its checks count as unreachable."""
        covered = self.covered()
        for function in self.entries.defined:
            span = function.span
            if function in covered and not span.source.is_system(span.file):
                routine = self.interpreter.routine(function, 0)
                for stage in routine.stages:
                    if not stage.compiled:
                        routine.compile(stage)
