"""Speak of a problem in the user's own terms, and not in those of the clauses that encode it."""

import re
from collections.abc import Set

from derived.trusted.builders import Literals
from derived.trusted.errors import CertificateError
from derived.trusted.syntax.printer import abbreviate
from derived.trusted.syntax.terms import complement
from kernel import Term, Var, neg
from qbf.translation.gate_names import gate_names
from qbf.translation.problem import Problem
from sat_replay.circuits.gate_clauses import gate_clauses
from sat_replay.naming import named, naming
from sat_replay.trusted.formula import Block

_SHOWN = 60  # tokens of a formula in a message


class OwnTerms:
    """A problem's own variables, its gates' names, and its parts: clauses, or else conjuncts.

    >>> from qbf.translation.problem import problem_of
    >>> own = OwnTerms(problem_of(parse("∀p. ∃q. (p ⇔ q) ∧ (p ⇒ q)")))
    >>> own.describe(own.first), own.part(own.first)
    ('condition #1', p ⇔ q)
    """

    def __init__(self, problem: Problem) -> None:
        self.formula = formula = problem.formula
        self.encoding = encoding = problem.translation.encoding if problem.translation else None
        self.gates = encoding.gates if encoding else {}
        """The definitions of the variables that the encoding adds."""
        self.names = gate_names(problem)
        """For each subformula that the user has named, a variable of that name."""
        self.noun = "condition" if encoding else "clause"
        self.first = len(formula.clauses) - len(encoding.conjuncts) if encoding else 0
        """The index of the first part's clause. Those before it define gates."""
        self.count = len(formula.clauses) - self.first
        own = (
            Block(b.universal, [v for v in b.variables if v not in self.gates])
            for b in formula.blocks
        )
        self.turns = [block for block in own if block.variables]
        self.literals = Literals(formula.variable)
        """The formula for which each literal stands."""
        for term, literal in encoding.literal_of.items() if encoding else ():
            if abs(literal) in self.gates:
                self.literals.setdefault(literal, term)
                self.literals.setdefault(-literal, complement(term))
        self.named_literals: dict[int, Var] = {}
        """For each added variable with a named gate, its literal that stands for that gate."""
        for v in self.gates:
            for literal in [a for a in (v, -v) if self.literals[a] in self.names][:1]:
                self.named_literals[literal] = self.names[self.literals[literal]]
        self._defined = [v for v, gate in self.gates.items() for _ in gate_clauses(v, gate)]

    def part(self, index: int) -> Term:
        """Return the part for which the clause with this index stands."""
        if self.encoding is None:
            return self.literals.disjunction(self.formula.clauses[index])
        return self.encoding.conjuncts[index - self.first]

    def label(self, index: int) -> str:
        """Return a part's number, and its name if it has one."""
        number = f"#{index - self.first + 1}"
        gate = self.names.get(self.part(index)) if self.names else None
        return f"{number} ({gate.name})" if gate else number

    def describe(self, index: int) -> str:
        """Return the words for the clause with this index."""
        if index >= self.first:
            return f"{self.noun} {self.label(index)}"
        v = self._defined[index]
        gate = self.named_literals.get(v) or self.named_literals.get(-v)
        return f"the definition of {(gate or self.formula.variable(v)).name}"

    def failing_clause(self, true: Set[int]) -> int | None:
        """Return the index of the first clause that has none of these literals, or None."""
        return next((k for k, c in enumerate(self.formula.clauses) if true.isdisjoint(c)), None)

    def defined_by(self, index: int) -> int:
        """Return the literal for the gate that the clause with this index helps to define."""
        v = self._defined[index]
        return -v if -v in self.named_literals else v

    def reword(self, error: CertificateError, verdict: bool | None) -> None:
        """Change the message of a certificate's rejection, so that it names the user's gates."""
        if error.values is not None and self.encoding:
            error.args = (self._counterexample(set(error.values), bool(verdict)),)
            return
        texts: dict[str, str] = {}
        for literal, gate in self.named_literals.items():
            x = self.formula.variable(abs(literal)).name
            true, false = (x, f"-{x}") if literal > 0 else (f"-{x}", x)
            texts |= {true: gate.name, false: f"-{gate.name}"}
        error.args = (re.sub(r"-?\bgate_\d+", lambda x: texts.get(x[0], x[0]), str(error)),)

    def _with_names(self, term: Term) -> Term:
        """Return a gate's negation as ¬ and the gate's name, and any other term as it is."""
        denied = self.names.get(complement(term))
        return neg(denied) if denied else term

    def _counterexample(self, true: Set[int], verdict: bool) -> str:
        """Say how the opponent beats a strategy, given the literals that are true in that play."""
        theirs = (v for turn in self.turns if turn.universal == verdict for v in turn.variables)
        with naming(self.formula.names):
            moves = " ".join(named(v if v in true else -v) for v in theirs)
        opponent = "universals" if verdict else "existentials"
        where = f"where the {opponent} are {moves}" if moves else "under the witnesses"
        if (index := self.failing_clause(true)) is None:
            return f"the Herbrand functions are wrong: every condition is true {where}"
        part = self.describe(index)
        if index < self.first:
            return f"the model is wrong: it breaks {part} {where}"
        if (term := self.part(index)) not in self.names:
            part += f" ({abbreviate(self._with_names(term), _SHOWN)})"
        return f"the model is wrong: {part} is false {where}"
