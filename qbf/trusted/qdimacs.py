"""Turn a parsed QDIMACS file into a `Formula`, and a DQDIMACS file into a term."""

from derived.trusted.builders import Literals, applied, block, quantified
from derived.trusted.errors import InputError
from derived.trusted.files import Source
from kernel import BOOL, FunctionType, Term, Type, Var
from sat_replay.trusted.clauses import matrix_term, variable_named
from sat_replay.trusted.dimacs import Dimacs, PrefixLine, parse_dimacs
from sat_replay.trusted.formula import Block as Block  # these two are public names of `qbf`
from sat_replay.trusted.formula import Formula as Formula


def read_qdimacs(source: Source) -> Formula:
    """Read a QDIMACS or DIMACS file, which may be compressed. `-` is standard input."""
    return formula_from(parse_dimacs(source))


def formula_from(file: Dimacs) -> Formula:
    """Return the formula of a parsed file, which must have no `d` line."""
    for line in _declarations(file).values():
        if line.kind == "d":
            cause = "a `d` line makes this a dependency QBF: read it with read_formula"
            raise InputError.at(file.name, line.line, cause)
    return Formula([Block(line.kind == "a", line.variables) for line in file.prefix], file.clauses)


def dependency_term(file: Dimacs) -> Term:
    """Return `∃f…. prefix. matrix`, with an f for each `d` line, applied to its dependencies.

    The prefix is the `a` and `e` lines as written. Free variables are existential and outermost.

    >>> from derived.trusted.files import from_bytes
    >>> dependency_term(parse_dimacs(from_bytes(b"p cnf 3 1\\na 1 2 0\\nd 3 2 0\\n1 -3 0")))
    ∃x3 : bool → bool. ∀x1 x2. x1 ∨ ¬x3 x2
    """
    declared = _declarations(file)
    free = {abs(literal) for clause in file.clauses for literal in clause} - declared.keys()
    functions, prefix, atoms = [], [], {}
    for number, line in declared.items():
        if line.kind == "d":
            arguments = _dependencies(file, line, declared)
            functions.append(Var(variable_named(number).name, _function_type(len(arguments))))
            atoms[number] = applied(functions[-1], arguments)
        else:
            prefix.append(("∀" if line.kind == "a" else "∃", variable_named(number)))
    outermost = block("∃", [*map(variable_named, sorted(free)), *functions])
    literals = Literals(lambda number: atoms.get(number) or variable_named(number))
    return quantified([*outermost, *prefix], matrix_term(file.clauses, literals))


def _declarations(file: Dimacs) -> dict[int, PrefixLine]:
    """Return the line that declares each variable, in the order of the file."""
    declared: dict[int, PrefixLine] = {}
    for line in file.prefix:
        if line.kind == "d" and not line.variables:
            raise InputError.at(file.name, line.line, "expected `d VARIABLE DEPENDENCIES… 0`")
        for number in line.variables[:1] if line.kind == "d" else line.variables:
            if number in declared:
                cause = f"variable {number} is quantified already, on line {declared[number].line}"
                raise InputError.at(file.name, line.line, cause)
            declared[number] = line
    return declared


def _dependencies(file: Dimacs, line: PrefixLine, declared: dict[int, PrefixLine]) -> list[Var]:
    """Return the universals on a `d` line, without repeats."""
    number, *dependencies = line.variables
    for dependency in dependencies:
        if dependency not in declared or declared[dependency].kind != "a":
            cause = f"variable {number} depends on {dependency}, which is not universal"
            raise InputError.at(file.name, line.line, cause)
    return [variable_named(dependency) for dependency in dict.fromkeys(dependencies)]


def _function_type(arity: int) -> Type:
    result: Type = BOOL
    for _ in range(arity):
        result = FunctionType(BOOL, result)
    return result
