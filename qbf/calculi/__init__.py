"""Replay certificates in the kernel: one module for each proof system, listed in `table`."""
