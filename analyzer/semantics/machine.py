"""The memory as instructions see it: loads, stores, and here the ends of objects' lives."""

from collections.abc import Callable
from functools import partial
from typing import final

from analyzer.checks.violations import Reason, Violation
from analyzer.domains.variants.table import Table
from analyzer.ir.program import Program
from analyzer.memory.objects import HEAP, MemoryObject
from analyzer.memory.pointers import DANGLING, FOREIGN, Pointer
from analyzer.memory.state import State, empty_state
from analyzer.memory.storage import (
    mapped_pointers,
    stored,
)
from analyzer.request import Request
from analyzer.semantics.stores import Stores
from pytest_absint.common.kinds import BAD_POINTER


@final
class Machine(Stores):
    def __init__(self, program: Program, request: Request) -> None:
        super().__init__(program, request)
        self.partitioning = "partitioning" in request.precision.domains
        self.scratch = empty_state(self.space)  # for evaluating constants
        self.ended: dict[MemoryObject, int] = {}  # heap blocks, each with when it was last freed

    def end_lifetime(
        self,
        state: State,
        owner: MemoryObject,
        surely: bool = True,
        spared: list[Table] | None = None,
    ) -> None:
        """In the `spared` tables, only the element under work can point to it."""
        surely = surely and not owner.summary
        if self.threads is not None:
            self.threads.before_end(state, owner, surely)
        if owner.kind == HEAP:
            self.ended[owner] = self.space.new_token()
        if owner.holders:
            state.space.depend_on(owner)  # a reused call depends on who can point here
            self.redirect(state, owner, DANGLING, surely, spared)
        if surely:
            if self.handles.in_use:
                self.handles.end(state, owner)
            self.clear(state, owner)
            if owner.holders or owner.addressable:
                self.escapes.conceal(state, owner)
            if owner.extent is not None:
                self.clear(state, owner.extent.owner)

    def has_ended(self, block: MemoryObject, since: int = 0) -> bool:
        """On any path, since a token was taken."""
        return self.ended.get(block, 0) > since

    def check_loans(self, state: State) -> None:
        """A library returns to its caller, who must not be left with the address of a local."""
        for loan in self.loans.all.values():
            holder = loan.holder
            if not loan.dangles(state):
                continue
            self.clear(state, loan.copy)
            returned = holder in self.loans.results
            if holder is not None and not returned:
                gone = holder.kind == HEAP and state.get(holder.key) is None
                if gone or not self.escapes.is_exposed(state, holder):
                    continue
            if loan.site is not None and loan.event is not None:
                reason = Reason.LOCAL_RETURNED if returned else Reason.LOCAL_LEFT
                with self.run.calling():
                    self.run.move_to(loan.site, loan.event)
                    violation = Violation(BAD_POINTER, reason, [], owner=loan.local)
                    self.run.fail(violation, loan.site.instruction.span, False)

    def retire(self, state: State, owner: MemoryObject) -> bool:
        """Free an outside object's name for other memory. Whether any pointer used it."""
        if self.handles.in_use:
            self.handles.release(state, self.run, owner)
        self.clear(state, owner)
        if owner.extent is not None:
            self.clear(state, owner.extent.owner)
        return self.redirect(state, owner, FOREIGN, True)

    def repoint(
        self,
        state: State,
        holder: MemoryObject,
        change: Callable[[Pointer], Pointer],
        spared: list[Table] | None = None,
    ) -> bool:
        """Change what is said of its pointers, which stay the same. Whether that did anything."""
        old, variants = stored(state, holder), self.product.variants
        new = mapped_pointers(old, change)
        if new is old:
            return False
        if variants.shapes:
            replace = partial(self.product.replace, state, holder, new)
            variants.repointed(state, holder, change, spared or [], replace)
        else:
            self.product.replace(state, holder, new)
        return True

    def redirect(
        self,
        state: State,
        gone: MemoryObject,
        flag: int,
        surely: bool,
        spared: list[Table] | None = None,
    ) -> bool:
        def without(pointer: Pointer) -> Pointer:
            return pointer.without_object(gone, flag, surely)

        self.product.pieces.clear(state)  # which may be of a pointer to it
        found = False
        for holder in gone.holders:
            if state.get(holder.key) is not None and self.repoint(state, holder, without, spared):
                found = True
                if flag == FOREIGN:  # only a name has changed
                    self.run.record_change(holder, False)
                else:
                    self.changed(state, holder, False)
        return found
