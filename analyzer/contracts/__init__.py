"""What pointers from outside point to, and what holds in the structs behind them."""
