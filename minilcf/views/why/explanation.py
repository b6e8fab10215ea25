"""Write the explorer's tab Why: what was asked, who wins, and how."""

import math
import warnings
from collections import defaultdict
from collections.abc import Iterable, Mapping, Sequence
from contextlib import AbstractContextManager
from html import escape
from typing import Any, NamedTuple

from derived.host.limits import check_time, current_limits, seconds_left, time_limit
from derived.syntax.structure import is_boolean
from derived.tactics.proofs import Aside
from derived.trusted.builders import block, quantified
from derived.trusted.errors import CertificateError, InputError, InputWarning, LimitError
from derived.trusted.syntax.printer import tokens
from derived.trusted.syntax.terms import as_negation, split_prefix
from kernel import Term, Theorem, Var, neg
from minilcf.recording import Recording
from minilcf.views.tables.listings import as_html
from minilcf.views.tables.markup import html
from minilcf.views.tables.notation import Notation
from minilcf.views.tables.numbering import Numbering, listed
from minilcf.views.tables.outline import is_tactic
from minilcf.views.tables.table import Rows, Table, counted
from minilcf.views.why.game import Game
from minilcf.views.why.lemmas import Lemma
from minilcf.views.why.play import PARTS, play_data
from minilcf.views.why.reasons import Reasons, reasons
from minilcf.views.why.sharing import Sharing
from qbf.formats.table import Certificate
from qbf.translation.own_terms import OwnTerms
from qbf.translation.problem import Problem, problem_of
from qbf.trusted.truth_tables import skolem_functions

_ROWS = 60
_CORE = 24
_CITED = 8
_ATOMS = 60  # in the statement


class Explanation(NamedTuple):
    """The tab's HTML in two parts, and the data for the game between them, if there is one."""

    opening: str
    account: str
    play: dict[str, Any] | None = None

    @property
    def html(self) -> str:
        return self.opening + self.account


def explain_verdict(recording: Recording) -> Explanation | None:
    """Explain the verdict in which a recording ends. Return None if it ends in none."""
    theorem = recording.theorem
    by_tactics = any(map(is_tactic, recording.steps))
    if theorem.hypotheses or by_tactics or not recording.phases:
        return None
    problem, certificate, verdict = recorded_problem(recording, theorem)
    asked = theorem.conclusion if verdict else as_negation(theorem.conclusion) or theorem.conclusion
    try:  # the recorded run has given the certificate's warnings already
        with explaining(), warnings.catch_warnings(action="ignore", category=InputWarning):
            if not is_boolean(asked):
                opening = _opening(asked, verdict) + _no_game("some moves would be functions")
                return Explanation(opening, as_html(skolem_functions(asked)))
            problem = problem or problem_of(asked)
            return _explained(asked, problem, reasons(problem.formula, certificate))
    except InputError:  # the theorem is no Boolean formula
        return None
    except (LimitError, CertificateError) as error:
        check_time()
        cause = "finding a short explanation and replaying it stopped: " + str(error)
        if type(error) is LimitError:
            cause += ". The limit `explaining` sets that time"
        return Explanation(_opening(asked, verdict) + _no_game(cause), "")


def explaining() -> AbstractContextManager[None]:
    """Limit a block to the time `explaining`, and to half of the time that is left."""
    left = seconds_left()
    return time_limit(min(current_limits().explaining, math.inf if left is None else left / 2))


def recorded_problem(
    recording: Recording, theorem: Theorem
) -> tuple[Problem | None, Certificate | None, bool]:
    """Return the recorded problem, its certificate and the verdict.

    The first two are None unless the theorem is about that problem.
    """
    given, certificate = recording._replayed or (None, None)
    if given is not None:
        given = given if isinstance(given, Problem) else Problem(given)
        term = given.translation.term if given.translation else given.formula.term
        closure = quantified(block("∀", given.free), theorem.conclusion)
        if closure in (term, neg(term)):
            return given, certificate, closure is term
    return None, None, as_negation(theorem.conclusion) is None


def _paragraph(text: str, style: str = "") -> str:
    return f'<p class="{style}">{escape(text)}</p>'


def _no_game(cause: str) -> str:
    return _paragraph(f"There is no game to play: {cause}.", "faint")


def _opening(
    asked: Term, verdict: bool, question: str = "", answer: str = "", game: Game | None = None
) -> str:
    """Return the HTML that states the formula, the question and the answer."""
    names = {term: x.name for term, x in game.names.items() if term is not asked} if game else {}
    written = Notation(names, _ATOMS).tokens(asked)
    if "…" in written:  # the start of a long formula says little
        written = Notation(names, _ATOMS // 4).tokens(asked)
    if (output := split_prefix(asked)[1]) in names:
        meaning = Notation(names, _ATOMS // 2).meaning(output)
        written = [*written, ", where ", *tokens(Var(names[output])), " := ", *meaning]
    question = question or "Is this formula true?"
    answer = answer or ("It is true." if verdict else "It is false.")
    return (
        f'<h3>What was asked</h3>{_paragraph(question)}<p class="asked">{html(written)}</p>'
        f"<h3>The answer</h3>{_paragraph(answer, 'answer')}"
    )


def _explained(asked: Term, problem: Problem, found: Reasons) -> Explanation:
    """Return the full explanation, with tables of the winner's moves, the core and the lemmas."""
    game, verdict = Game(problem), found.strategy.verdict
    functions = game.functions(found.strategy)
    opening = _opening(asked, verdict, *_question_and_answer(game, verdict), game)
    played = sum(len(turn.variables) for turn in game.turns)
    if played > len(split_prefix(asked)[0]) + len(problem.free):
        note = "Inner quantifiers are played as moves too, under new names: q_1 is a copy of q"
        opening += _paragraph(note + (", and h' of a gate h." if game.names else "."), "faint")
    core = [index for index in found.core if index >= game.first]
    indices = range(game.first, game.first + game.count) if verdict else core
    lemmas = [game.literals.disjunction(sorted(lemma.literals, key=abs)) for lemma in found.lemmas]
    # One set of names serves the tables and the game. Clauses that are not played need none.
    is_written = len(indices) <= PARTS or (game.encoding and not verdict)
    parts = map(game.part, indices) if is_written else ()
    shared = Sharing([*functions.values(), *parts, *lemmas], game.formula.fresh, game.names)
    moves = _moves(game, verdict, functions, shared) if functions else []
    falsified = _core(game, core, shared) if not verdict and game.count > 1 else []
    derived = _lemmas(game, found.lemmas, lemmas, shared) if lemmas else []
    tables = moves + (derived + falsified if len(core) > _CITED else falsified + derived)
    source = (
        "The solvers found this anew" if found.found_anew else "This is the certificate, simplified"
    )
    account = "".join(table.html() for table in tables)
    account += _paragraph(f"{source}. The kernel has replayed it.", "faint")
    play = play_data(game, verdict, functions, indices, shared)
    if isinstance(play, str):
        return Explanation(opening + _no_game(play), account)
    return Explanation(opening, account, play)


def _question_and_answer(game: Game, verdict: bool) -> tuple[str, str]:
    """Word the question and its answer: as satisfiability, as validity, or as a game."""
    aim = "the formula's body" if game.count == 1 and game.first else counted(game.count, game.noun)
    aim = f"all {aim}" if game.count > 1 else aim
    if not any(turn.universal for turn in game.turns):
        answer = "Yes: the formula is satisfiable." if verdict else "No: it is unsatisfiable."
        return f"Can the variables be set so as to make {aim} true?", answer
    if all(turn.universal for turn in game.turns):
        answer = "Yes: the formula is true." if verdict else "No: the formula is false."
        return f"Do all values of the variables make {aim} true?", answer
    question = (
        f"Two players set the variables in {len(game.turns)} turns, and see the earlier moves. "
        f"∃ wants to make {aim} true, and ∀ wants to prevent that. Who wins?"
    )
    if verdict:
        return question, "∃ wins whatever ∀ does, so the formula is true."
    return question, "∀ wins whatever ∃ does, so the formula is false."


def _moves(
    game: Game, verdict: bool, functions: Mapping[int, Term], shared: Sharing
) -> list[Table]:
    """Return the tables of the winner's functions. Equal functions of one turn share a row."""
    numbering, rows = Numbering(game.formula), Rows()

    def names(variables: Sequence[int]) -> list[str]:
        return listed([[numbering.name(v)] for v in variables])

    for turn in game.turns:
        player = "∀" if turn.universal else "∃"
        if turn.universal == verdict:
            rows.append([[player], names(turn.variables), [Aside("any value")]])
            continue
        by_function = defaultdict(list)
        for v in turn.variables:
            by_function[functions[v]].append(v)
        rows += (
            [["" if k else player], names(some), [":= ", *tokens(shared.short[term])]]
            for k, (term, some) in enumerate(by_function.items())
        )
    title = f"How {'∃' if verdict else '∀'} wins" if len(game.turns) > 1 else "The values"
    return [Table(title, rows, shown=_ROWS), *_where(shared, functions.values())]


def _where(shared: Sharing, terms: Iterable[Term]) -> list[Table]:
    """Return the table of the names in the short forms of these terms, if there are any."""
    names = shared.used_by(terms)
    rows: Rows = [[tokens(x), [":= ", *tokens(shared.definitions[x])]] for x in names]
    return [Table("where", rows, shown=_CORE)] if rows else []


def conditions(own: OwnTerms) -> list[Table]:
    """Return the tables of a formula that is not in prenex CNF: its prefix, conjuncts and gates."""
    numbering, indices = Numbering(own.formula), range(own.first, own.first + own.count)
    parts = list(map(own.part, indices))
    shared = Sharing(parts, own.formula.fresh, own.names, stem="part")
    rows: Rows = [
        ["∀" if turn.universal else "∃", listed([[numbering.name(v)] for v in turn.variables])]
        for turn in own.turns
    ]
    rows += ([own.label(k), tokens(shared.short[p])] for k, p in zip(indices, parts, strict=True))
    title = f"Formula with {counted(own.count, own.noun)}"
    return [Table(title, rows, shown=_CORE), *_where(shared, parts)]


def _core(game: Game, core: Sequence[int], shared: Sharing) -> list[Table]:
    """Return the tables of the clauses or conditions that suffice to make the formula false."""
    numbering, clauses = Numbering(game.formula, whole=True), game.formula.clauses
    parts = list(map(game.part, core)) if game.encoding else []
    written = [tokens(shared.short[part]) for part in parts]
    written = written or [numbering.clause(clauses[index]) for index in core]
    rows: Rows = [[game.label(index), text] for index, text in zip(core, written, strict=True)]
    title = f"The core: {len(core):,} of the {counted(game.count, game.noun)}"
    note = "One of these always ends up false."
    if len(core) < game.count:
        note += " The others play no part."
    return [Table(title, rows, note, _CORE), *_where(shared, parts)]


def _lemmas(
    game: Game, lemmas: Sequence[Lemma], terms: Sequence[Term], shared: Sharing
) -> list[Table]:
    """Return the tables of the lemmas, whose formulas are `terms`."""
    rows: Rows = [
        [f"L{k}", tokens(shared.short[term]), [Aside(_source(game, lemma))]]
        for k, (lemma, term) in enumerate(zip(lemmas, terms, strict=True), 1)
    ]
    notes = []
    if game.formula.universals:
        notes.append(
            "A lemma may drop a literal of ∀'s that ∀ can still make false after the others."
        )
    if not all(lemma.implied for lemma in lemmas):
        notes.append("A lemma with RAT need not follow, but if there is a solution, one obeys it.")
    table = Table("The lemmas that carry the proof", rows, " ".join(notes))
    return [table, *_where(shared, terms)]


def _source(game: Game, lemma: Lemma) -> str:
    """Return the words that say what a lemma follows from."""
    cited = [f"L{place + 1}" for place in lemma.lemmas]
    clauses = [game.label(index) for index in lemma.clauses if index >= game.first]
    cited += clauses if len(clauses) <= _CITED else [counted(len(clauses), game.noun)]
    if cited:
        how = f"from {', '.join(cited)}"
    else:
        how = "by the connectives" if lemma.implied else "assumed"
    how += f", in {lemma.steps:,} steps" if lemma.steps > 1 else ""
    return how if lemma.implied else f"{how}, with RAT"
