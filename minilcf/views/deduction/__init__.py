"""A recorded proof as a textbook's: a `derivation`, then numbered `lines`, then `fitch`."""
