"""A SAT proof as plain numbers: the `record`, and what is done to it before the kernel sees it."""
