"""The fuzzing harness. `python -m fuzz --help` says how to run it."""
