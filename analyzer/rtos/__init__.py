"""Models of what kernels do. `concurrency/kernels/` says which call does what."""
