"""Where executions start, and one pass over all of them."""
