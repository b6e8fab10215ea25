"""The `minilcf` command."""

import errno
import gc
import io
import os
import signal
import sys
from contextlib import suppress
from importlib import import_module
from typing import Any, NoReturn, cast

import click

from derived.host.scratch import is_disk_full
from minilcf.commands.options import version_option

_COMMANDS = ["check", "prove", "equiv", "extract", "preprocess", "explain", "batch"]
_COMMANDS += ["examples", "lite", "mark"]
_CLOSED_PIPE = 141  # as a shell reports SIGPIPE


class _Commands(click.Group):
    """A group that imports only the subcommand that is run, to keep start-up short."""

    def list_commands(self, ctx: click.Context) -> list[str]:
        return _COMMANDS

    def get_command(self, ctx: click.Context, cmd_name: str) -> click.Command | None:
        if cmd_name not in _COMMANDS:
            return None
        return cast(click.Command, getattr(import_module(f"minilcf.commands.{cmd_name}"), cmd_name))


@click.group(cls=_Commands, context_settings={"help_option_names": ["-h", "--help"]})
@version_option
def command() -> None:
    """Turn what SAT and QBF solvers found into theorems of a small LCF-style kernel.

    \b
    s VERIFIED TRUE    exit 0   the kernel proved the formula
    s VERIFIED FALSE   exit 0   the kernel proved its negation
    s NOT VERIFIED     exit 1   the certificate does not prove it
    (no s line)        exit 2   wrong usage, or a file that cannot be read
    s UNKNOWN          exit 3   a limit was reached, or a solver or minilcf failed
    """


def _terminate(number: int, frame: object) -> NoReturn:
    """Turn a signal into SystemExit, so that solvers are stopped and unfinished files removed."""
    raise SystemExit(128 + number)


class _Pipe(io.FileIO):
    """An output stream that exits quietly once its reader has gone. Click would exit with 1."""

    def write(self, data: Any) -> int:
        try:
            return super().write(data)
        except OSError as error:
            if error.errno in (errno.EPIPE, errno.EINVAL):  # Windows reports EINVAL
                raise SystemExit(_CLOSED_PIPE) from None
            raise


def main() -> NoReturn:
    """Run the command, and end the process with its exit code."""
    gc.disable()
    for name in "SIGINT", "SIGTERM", "SIGHUP", "SIGBREAK":
        if hasattr(signal, name) and signal.getsignal(getattr(signal, name)) != signal.SIG_IGN:
            signal.signal(getattr(signal, name), _terminate)
    for name in "stdout", "stderr":
        if (old := getattr(sys, name)) and not old.isatty():
            pipe = io.BufferedWriter(_Pipe(old.fileno(), "w", closefd=False))
            setattr(sys, name, io.TextIOWrapper(pipe, old.encoding, old.errors))
    for stream in sys.stdout, sys.stderr:
        if isinstance(stream, io.TextIOWrapper) and stream.errors != "minilcf":
            stream.reconfigure(errors="backslashreplace")
    try:
        command.main(prog_name="minilcf", windows_expand_args=False)  # no wildcards
    except SystemExit as stop:
        _flush_and_exit(int(stop.code or 0))
    except Exception as error:  # Python's own exit code would be 1
        with suppress(OSError, SystemExit):
            cause = "the disk is full" if is_disk_full(error) else type(error).__name__
            print(f"minilcf failed: {cause}: {error}", file=sys.stderr)
        _flush_and_exit(3)


def _flush_and_exit(code: int) -> NoReturn:
    for stream in filter(None, [sys.stdout, sys.stderr]):
        with suppress(OSError, SystemExit):
            stream.flush()
    os._exit(code)  # freeing millions of terms one by one would take seconds
