"""Write the explorer's tab Why: what was asked, who wins, and how."""

import math
import warnings
from collections import defaultdict
from collections.abc import Mapping, Sequence
from html import escape
from itertools import islice
from typing import Any, NamedTuple

from derived.host.limits import check_time, current_limits, seconds_left, time_limit
from derived.syntax.structure import is_boolean
from derived.tactics.proofs import Aside
from derived.trusted.builders import block, quantified
from derived.trusted.errors import CertificateError, InputError, InputWarning, LimitError
from derived.trusted.syntax.printer import tokens
from derived.trusted.syntax.terms import as_negation, split_prefix
from kernel import Term, Theorem, neg
from minilcf.recording import Recording
from minilcf.views.tables.listings import as_html
from minilcf.views.tables.markup import html
from minilcf.views.tables.notation import Notation
from minilcf.views.tables.numbering import Numbering, separated
from minilcf.views.tables.outline import is_tactic
from minilcf.views.tables.table import Rows, Table, counted
from minilcf.views.why.game import Game
from minilcf.views.why.lemmas import Lemma
from minilcf.views.why.play import play_data
from minilcf.views.why.reasons import Reasons, reasons
from minilcf.views.why.sharing import Sharing
from qbf.formats.table import Certificate
from qbf.translation.problem import Problem, problem_of
from qbf.trusted.truth_tables import skolem_functions
from sat_replay.trusted.formula import Formula

_ROWS = 60
_CORE = 24
_NAMES = 100  # in one row
_CITED = 8
_ATOMS = 60  # in the statement
_TOKENS = 300


class Explanation(NamedTuple):
    """The tab's text, and the data for its game if the formula is small enough to play."""

    html: str
    play: dict[str, Any] | None = None


def explain_verdict(recording: Recording) -> Explanation | None:
    """Explain the verdict in which a recording ends. Return None if it ends in none."""
    theorem = recording.theorem
    by_tactics = any(map(is_tactic, recording.steps))
    if theorem.hypotheses or by_tactics or not recording.phases:
        return None
    problem, certificate, verdict = _recorded_problem(recording, theorem)
    asked = theorem.conclusion if verdict else as_negation(theorem.conclusion) or theorem.conclusion
    left = seconds_left()
    seconds = min(current_limits().explaining, math.inf if left is None else left / 2)
    try:  # the recorded run has given the certificate's warnings already
        with time_limit(seconds), warnings.catch_warnings(action="ignore", category=InputWarning):
            if not is_boolean(asked):
                return Explanation(_opening(asked, verdict) + as_html(skolem_functions(asked)))
            problem = problem or problem_of(asked)
            return _explained(asked, problem, reasons(problem.formula, certificate))
    except InputError:  # the theorem is no Boolean formula
        return None
    except (LimitError, CertificateError) as error:
        check_time()
        cause = "Finding a short explanation and replaying it stopped: " + str(error)
        if type(error) is LimitError:
            cause += ". The limit `explaining` sets that time"
        return Explanation(_opening(asked, verdict) + _paragraph(f"{cause}.", "faint"))


def _recorded_problem(
    recording: Recording, theorem: Theorem
) -> tuple[Problem | None, Certificate | None, bool]:
    """Return the recorded problem, its certificate and the verdict.

    The first two are None unless the theorem is about that problem.
    """
    given, certificate = recording._replayed or (None, None)
    if given is not None:
        if not isinstance(given, Problem):
            given = Problem(
                given if isinstance(given, Formula) else Formula((), given.clauses, given.names)
            )
        term = given.translation.term if given.translation else given.formula.term
        closure = quantified(block("∀", given.free), theorem.conclusion)
        if closure in (term, neg(term)):
            return given, certificate, closure is term
    return None, None, as_negation(theorem.conclusion) is None


def _paragraph(text: str, style: str = "") -> str:
    return f'<p class="{style}">{escape(text)}</p>'


def _opening(asked: Term, verdict: bool, question: str = "", answer: str = "") -> str:
    """Return the HTML that states the formula, the question and the answer."""
    written = Notation({}, _ATOMS).tokens(asked)
    if "…" in written:  # the start of a long formula says little
        written = Notation({}, _ATOMS // 4).tokens(asked)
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
    parts = [_opening(asked, verdict, *_question_and_answer(game, verdict))]
    played = sum(len(turn.variables) for turn in game.turns)
    if played > len(split_prefix(asked)[0]) + len(problem.free):
        note = "Inner quantifiers are played as moves too, under new names: q_1 is a copy of q."
        parts.append(_paragraph(note, "faint"))
    core = [index for index in found.core if index >= game.first]
    tables = [_moves(game, verdict, functions)] if functions else []
    if not verdict and game.count > 1:
        tables.append(_core(game, core))
    if found.lemmas:
        tables.insert(-1 if len(core) > _CITED else len(tables), _lemmas(game, found.lemmas))
    parts += (table.html() for table in tables)
    source = (
        "The solvers found this anew" if found.found_anew else "This is the certificate, simplified"
    )
    parts.append(_paragraph(f"{source}. The kernel has replayed it.", "faint"))
    shown = range(game.first, game.first + game.count) if verdict else core
    return Explanation("".join(parts), play_data(game, verdict, functions, shown))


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


def _moves(game: Game, verdict: bool, functions: Mapping[int, Term]) -> Table:
    """Return the table of the winner's functions. Equal functions of one turn share a row."""
    shared, rows = Sharing(list(functions.values()), game.formula.fresh), Rows()
    for turn in game.turns:
        player = "∀" if turn.universal else "∃"
        if turn.universal == verdict:
            rows.append([[player], _listed(game, turn.variables), [Aside("any value")]])
            continue
        by_function = defaultdict(list)
        for v in turn.variables:
            by_function[functions[v]].append(v)
        rows += (
            [
                ["" if k else player],
                _listed(game, some),
                [":= ", *tokens(shared.short[term], _TOKENS)],
            ]
            for k, (term, some) in enumerate(by_function.items())
        )
    title = f"How {'∃' if verdict else '∀'} wins" if len(game.turns) > 1 else "The values"
    return Table(title, _cut(rows, _ROWS) + _where(shared))


def _listed(game: Game, variables: Sequence[int]) -> list[str]:
    names = separated(", ", ([Numbering(game.formula).name(v)] for v in variables[:_NAMES]))
    more = len(variables) - _NAMES
    return [*names, f" and {more:,} more"] if more > 0 else names


def _where(shared: Sharing) -> Rows:
    """Return the rows that define the names of shared subformulas."""
    rows: Rows = [
        ["where" if k == 0 else "", tokens(x), [":= ", *tokens(term, _TOKENS)]]
        for k, (x, term) in enumerate(islice(shared.definitions.items(), _ROWS))
    ]
    return rows + _more(len(shared.definitions) - len(rows))


def _cut(rows: Rows, most: int) -> Rows:
    return rows[:most] + _more(len(rows) - most)


def _more(count: int) -> Rows:
    return [["⋮", f"{count:,} more", ""]] if count > 0 else []


def _core(game: Game, core: Sequence[int]) -> Table:
    """Return the table of the clauses or conditions that suffice to make the formula false."""
    parts = [game.part(index) for index in core[:_CORE]]
    shared = Sharing(parts, lambda name: game.formula.fresh(name.replace("g", "c")))
    rows: Rows = [
        [game.label(index), tokens(shared.short[part], _TOKENS)]
        for index, part in zip(core, parts, strict=False)
    ]
    rows += (row[:2] for row in _more(len(core) - len(rows)))
    rows += ([label, [*name, " ", *term]] for label, name, term in _where(shared))
    title = f"The core: {len(core):,} of the {counted(game.count, game.noun)}"
    note = "One of these always ends up false."
    if len(core) < game.count:
        note += " The others play no part."
    return Table(title, rows, note)


def _lemmas(game: Game, lemmas: Sequence[Lemma]) -> Table:
    notation = Notation({}, _ATOMS // 2)
    rows: Rows = [
        [
            f"L{k}",
            notation.tokens(game.literals.disjunction(sorted(lemma.literals, key=abs))),
            [Aside(_source(game, lemma))],
        ]
        for k, lemma in enumerate(lemmas, 1)
    ]
    notes = []
    if game.formula.universals:
        notes.append(
            "A lemma may drop a literal of ∀'s that ∀ can still make false after the others."
        )
    if not all(lemma.implied for lemma in lemmas):
        notes.append("A lemma with RAT need not follow, but if there is a solution, one obeys it.")
    return Table("The lemmas that carry the proof", rows, " ".join(notes))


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
