"""The built-in solver, by clausal abstraction. Start at `solver`."""
