"""Goal-directed proof. `goals` says what a tactic is, and `tacticals` combines those of `basic`."""
