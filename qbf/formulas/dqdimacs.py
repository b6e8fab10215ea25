"""Dependency QBF: DQDIMACS files. This reader is trusted."""

from derived.runtime.errors import InputError
from derived.syntax.builders import Literals, applied, block, quantified
from kernel import BOOL, FunctionType, Term, Type, Var
from sat_replay.formats.dimacs import Dimacs
from sat_replay.matrix import matrix_term, variable_named


def dependency_term(file: Dimacs) -> Term:
    """`∃f…. prefix. matrix`, with a function f for each `d` line, applied to its dependencies.

    The prefix is the `a` and `e` lines as written. Free variables are existential and outermost.

    >>> from sat_replay.formats.dimacs import parse_dimacs
    >>> from derived.runtime.files import from_bytes
    >>> dependency_term(parse_dimacs(from_bytes(b"p cnf 3 1\\na 1 2 0\\nd 3 2 0\\n1 -3 0")))
    ∃x3 : bool → bool. ∀x1 x2. x1 ∨ ¬x3 x2
    """
    kinds = _kinds(file)
    free = {abs(literal) for clause in file.clauses for literal in clause} - kinds.keys()
    functions: list[Var] = []
    atoms: dict[int, Term] = {}
    for line in (line for line in file.prefix if line.kind == "d"):
        number, dependencies = line.variables[0], dict.fromkeys(line.variables[1:])
        function_type: Type = BOOL
        for dependency in dependencies:
            if kinds.get(dependency) != "a":
                cause = f"variable {number} depends on {dependency}, which is not universal"
                raise InputError.at(file.name, line.line, cause)
            function_type = FunctionType(BOOL, function_type)
        functions.append(Var(variable_named(number).name, function_type))
        atoms[number] = applied(functions[-1], map(variable_named, dependencies))
    outermost = block("∃", [*map(variable_named, sorted(free)), *functions])
    written = [
        ("∀" if kind == "a" else "∃", variable_named(number))
        for number, kind in kinds.items()
        if kind != "d"
    ]
    literals = Literals(lambda number: atoms.get(number) or variable_named(number))
    return quantified([*outermost, *written], matrix_term(file.clauses, literals))


def _kinds(file: Dimacs) -> dict[int, str]:
    """The letter of the line that declares each variable, in the order of the file."""
    kinds: dict[int, str] = {}
    lines: dict[int, int] = {}
    for line in file.prefix:
        if line.kind == "d" and not line.variables:
            raise InputError.at(file.name, line.line, "expected `d VARIABLE DEPENDENCIES… 0`")
        for number in line.variables[:1] if line.kind == "d" else line.variables:
            if number in lines:
                cause = f"variable {number} is quantified already, on line {lines[number]}"
                raise InputError.at(file.name, line.line, cause)
            kinds[number], lines[number] = line.kind, line.line
    return kinds
