"""The orders of evaluation that C leaves open.

Lowering emits one order, and notes which instructions belong to which operand (`groups`). After
linking, `effects` says what each may read and write, `events` finds the expressions whose operands
interfere, and `orders` replaces their code with a choice among the orders that differ. Where only
an operand's not returning matters, `probes` does with less.
"""
