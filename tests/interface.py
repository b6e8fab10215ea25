"""Prints the public interface, as one fact a line. A program may rely on each."""

import importlib
import inspect

import click

import minilcf
from minilcf.cli import command

PACKAGES = "kernel derived sat_replay qbf qbf.preprocessing minilcf minilcf.batch"


def parameters(name, value):
    try:
        listed = inspect.signature(value).parameters.values()
    except (TypeError, ValueError):
        return
    for place, parameter in enumerate(p for p in listed if p.name != "self"):
        if parameter.kind is parameter.POSITIONAL_OR_KEYWORD:
            yield f"{name}: parameter {place + 1} is {parameter.name}"
        elif parameter.kind is parameter.KEYWORD_ONLY:
            yield f"{name}: takes {parameter.name}="
        if parameter.default is not parameter.empty:
            yield f"{name}: {parameter.name} is optional"


def members(name, kind):
    for field in dir(kind):
        if not field.startswith("_") and not any(hasattr(b, field) for b in (tuple, Exception)):
            yield f"{name}.{field}"
            if inspect.isfunction(method := getattr(kind, field, None)):
                yield from parameters(f"{name}.{field}", method)
    for base in kind.__mro__[1:]:
        if base.__name__ in minilcf.__all__:
            yield f"{name}: is a {base.__name__}"


def facts():
    for package in PACKAGES.split():
        yield from (f"{package}.{name}" for name in importlib.import_module(package).__all__)
    for name in minilcf.__all__:
        yield from parameters(name, value := getattr(minilcf, name))
        if inspect.isclass(value):
            yield from members(name, value)
    context = click.Context(command)
    for name in command.list_commands(context):
        for parameter in command.get_command(context, name).params:
            yield from (f"minilcf {name} {flag}" for flag in parameter.opts if flag[0] == "-")


if __name__ == "__main__":
    print(*sorted(set(facts())), sep="\n")
