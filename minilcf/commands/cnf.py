"""What `minilcf check` and `minilcf prove` do with a formula that has no prefix."""

import click

from minilcf.commands.running import comment, report
from sat_replay.cnf import Cnf, CnfLike, as_cnf, write_dimacs
from sat_replay.files import Source, open_output
from sat_replay.models import completed
from sat_replay.proving import (
    CONTRADICTION,
    FROM_CORE,
    UNSATISFIABLE,
    prove_satisfiable,
    restricted,
)
from sat_replay.refutation import Refutation, refutation_from
from sat_replay.search import find_answer
from sat_replay.traces import Model, Trace, read_trace
from sat_replay.traces.lrat import lrat_lines
from sat_replay.traces.model import value_lines


def check_cnf(cnf: CnfLike, trace_source: Source, core_path: str | None = None) -> None:
    """Replay a trace or a model."""
    cnf, found = as_cnf(cnf), read_trace(trace_source)
    if isinstance(found, Trace):
        _refuted(cnf, refutation_from(found, cnf.clauses), core_path, None)
    else:
        _satisfied(cnf, found, core_path, None)


def prove_cnf(
    cnf: CnfLike, core_path: str | None = None, certificate_path: str | None = None
) -> None:
    """Ask the SAT solver, and replay its answer. The certificate is LRAT, or `s` and `v` lines."""
    cnf = as_cnf(cnf)
    found = find_answer(cnf)
    if isinstance(found, Refutation):
        _refuted(cnf, found, core_path, certificate_path)
    else:
        _satisfied(cnf, found, core_path, certificate_path)


def _refuted(
    cnf: Cnf, refutation: Refutation, core_path: str | None, certificate_path: str | None
) -> None:
    if core_path is None:
        theorem = UNSATISFIABLE(cnf, CONTRADICTION(cnf, refutation))
    else:  # by way of the core, so that the kernel has refuted what is written
        core, of_core = restricted(cnf, refutation)
        theorem = UNSATISFIABLE(cnf, FROM_CORE(cnf, refutation.core, CONTRADICTION(core, of_core)))
        write_dimacs(core, core_path)
        comment(f"the core has {len(core.clauses):,} of the {len(cnf.clauses):,} clauses")
    if certificate_path is not None:
        with open_output(certificate_path) as stream:
            stream.writelines(lrat_lines(refutation.renumbered(len(cnf.clauses) + 1)))
    report(cnf.term, theorem)


def _satisfied(cnf: Cnf, model: Model, core_path: str | None, certificate_path: str | None) -> None:
    theorem = prove_satisfiable(cnf, model)
    lines = "\n".join(value_lines(completed(cnf, model.literals)))
    if core_path is not None:
        comment("no core is written: the formula is satisfiable")
    if certificate_path is not None:
        with open_output(certificate_path) as stream:
            stream.write(f"s SATISFIABLE\n{lines}\n".encode())
    report(cnf.term, theorem)
    click.echo(lines)
