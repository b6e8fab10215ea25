"""Derived rules: functions from theorems to theorems, made of the kernel's primitive ones.

Start with `equality` and `connectives`. `elimination` is how every replay ends.
"""
