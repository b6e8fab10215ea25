"""Hold a subcommand's formula, and print its verdict. This is trusted, and alone prints one."""

from collections.abc import Callable, Collection
from functools import cached_property
from typing import IO, cast

from derived.host.limits import checking_all_steps, lift_time_limit
from derived.trusted.errors import CertificateError, InputError, InternalError
from kernel import Theorem
from minilcf.saving import read_back
from qbf.formats.table import Certificate
from qbf.prover import Prover
from qbf.trusted.reading import read_formula
from sat_replay.trusted.formula import Formula
from sat_replay.trusted.question import Question

_PER_LINE = 12


class Request:
    """A formula's file, with the `Question` that judges theorems and the untrusted `Prover`."""

    def __init__(self, path: str) -> None:
        self.path = path

    @cached_property
    def question(self) -> Question:
        """The formula, which is read on first use so that bad options are reported before."""
        return Question(read_formula(self.path))

    @cached_property
    def prover(self) -> Prover:
        return Prover(self.question.formula, checking_all_steps())

    def check(self, record: Certificate) -> Theorem:
        """Return the theorem that the certificate proves, once it is seen to decide the formula."""
        return self.question.answer(self.prover.replay(record))

    def save_certificate(
        self, path: str, write: Callable[[IO[bytes]], object], as_verilog: bool = False
    ) -> Theorem:
        """Write a certificate if it checks, and return the theorem that the file gives."""
        with read_back(path, write, as_verilog) as file:
            try:
                return self.check(self.prover.read(file))
            except (CertificateError, InputError) as error:
                raise InternalError(f"the certificate for {path} does not check: {error}") from None

    def save_record(
        self, record: Certificate, path: str, format: str | None = None, ports: bool = False
    ) -> Theorem:
        """Write a record with `save_certificate`, in this format or else in that of the suffix."""
        from qbf.writing import format_of, ports_for, print_certificate

        problem, format = self.prover.problem, format or format_of(path)
        names = ports_for(problem, format, ports)

        def write(stream: IO[bytes]) -> None:
            print_certificate(stream, problem.formula, record, format, ports=names)

        return self.save_certificate(path, write, as_verilog=format == "v")

    def report(self, theorem: Theorem, values: str = "") -> None:
        """Print the `s` line for the theorem, and then `values`, which are from `value_lines`."""
        _print_verdict(self.question.verdict(theorem), values)

    def report_equivalence(self, other: str, certificate: str | None, by_position: bool) -> None:
        """Take the file for a circuit, and print whether the `other` is equivalent to it."""
        from sat_replay.trusted.equivalence import Difference, compare, quoted

        answer = compare(self.path, other, certificate, by_position)
        if isinstance(answer, Difference):
            output = f"c the output {quoted(answer.output)} differs\n"
            _print_verdict(False, output + _v_lines(answer.assignments))
        else:
            _print_verdict(True, "")

    def value_lines(self, true: Collection[int]) -> str:
        """Return the `v` lines of a CNF's model, after checking that they satisfy every clause."""
        formula = cast(Formula, self.question.formula)
        literals = [v if v in true else -v for v in formula.variables]
        if any(map(frozenset(literals).isdisjoint, formula.clauses)):
            raise InternalError("the values to be printed do not satisfy the clauses")
        return _v_lines([*map(str, literals), "0"])


def _v_lines(words: list[str]) -> str:
    rows = (words[start : start + _PER_LINE] for start in range(0, len(words), _PER_LINE))
    return "".join(f"v {' '.join(row)}\n" for row in rows)


def _print_verdict(true: bool, values: str) -> None:
    lift_time_limit()  # or an `s UNKNOWN` could follow the verdict
    print(f"s VERIFIED {'TRUE' if true else 'FALSE'}", values, sep="\n", end="", flush=True)
