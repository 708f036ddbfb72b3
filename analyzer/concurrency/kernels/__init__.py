"""One table for each kernel. `analyzer/rtos/` has the models of the operations that they name."""
