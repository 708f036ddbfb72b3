"""Interrupt handlers and tasks, each analyzed on its own against what the others write.

This follows Miné, "Static Analysis of Run-Time Errors in Embedded Real-Time Parallel C Programs",
2012. A write is kept with the protection that it was made under, and one question decides who sees
it: whether one thread can run while another stands at a given point.
"""
