"""The files of `derived` that an answer rests on. A bug in any other gives at worst an error.

The loose modules serve every verdict: they read and write files, build terms, and compare a theorem
with what was asked. `syntax` counts for terms that a user types or reads, and `theories` for marks.
"""
