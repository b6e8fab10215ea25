"""Equivalent literal substitution."""

from collections import defaultdict
from collections.abc import Collection, Iterator

from derived.ordering import in_postorder
from qbf.preprocessing.technique import Technique
from qbf.preprocessing.trace import Reduce, Resolve
from sat_replay.proof.record import is_tautology

_Graph = defaultdict[int, dict[int, int]]
"""For each literal, those that it implies, each with the binary clause that says so."""


class Equivalences(Technique):
    """Replaces the literals on a cycle of binary clauses by the outermost of them."""

    def run(self) -> Iterator[int]:
        matrix = self.matrix
        if not (any(len(matrix.clauses[n]) == 2 for n in self.added()) and self.may_continue()):
            return
        graph: _Graph = defaultdict(dict)
        for number, clause in matrix.clauses.items():
            if len(clause) == 2:
                a, b = clause
                graph[-a][b] = graph[-b][a] = number
        self.effort -= len(matrix.clauses) + 4 * len(graph)
        components = [c for c in _components(graph) if len(c) > 1]
        for component in components:
            if (empty := self._refutation(graph, component)) is not None:
                matrix.insert(empty, frozenset())
                yield 1
                return
        substitution: dict[int, tuple[int, int]] = {}
        for component in components:  # they come in pairs, each the other's negation
            chosen = min(component, key=lambda literal: (matrix.level[literal], abs(literal)))
            for literal, number in self._implied(graph, component, chosen):
                substitution[-literal] = -chosen, number
                if literal > 0:
                    matrix.define(literal, [[-chosen]])
        if substitution:
            self._substitute(substitution)
            yield len(substitution) // 2

    def _refutation(self, graph: _Graph, component: set[int]) -> int | None:
        """Derive the empty clause and return its id, if these equivalences are contradictory.

        They are if they join two universals, a universal and an outer existential, or x and ¬x.
        """
        matrix = self.matrix

        def derive(source: int, targets: Collection[int]) -> int:
            number = next(n for k, n in self._implied(graph, component, source) if k in targets)
            return matrix.derive(Reduce(number))

        universals = component & matrix.universal
        if len(universals) > 1:
            return derive(min(universals), universals)
        outermost = min(component, key=matrix.level.__getitem__)
        if universals and outermost not in universals:
            other = min(universals)  # the outer existential cannot depend on this universal
        elif -outermost in component:
            other = -outermost
        else:
            return None
        return matrix.derive(Resolve((derive(outermost, [other]), derive(other, [outermost]))))

    def _implied(
        self, graph: _Graph, component: set[int], source: int
    ) -> Iterator[tuple[int, int]]:
        """Yield each other literal of the component, with the id of `¬source ∨ literal`."""
        found, queue = {source: 0}, [source]
        for middle in queue:  # the list grows
            for literal, edge in graph[middle].items():
                if literal in component and literal not in found:
                    if middle != source:
                        edge = self.matrix.derive(Resolve((found[middle], edge)))
                    found[literal] = edge
                    queue.append(literal)
                    yield literal, edge

    def _substitute(self, substitution: dict[int, tuple[int, int]]) -> None:
        """Rewrite the clauses.

        Each literal maps to its replacement and the clause implying that.
        """
        matrix = self.matrix
        for number in sorted(set().union(*map(matrix.occurrences.__getitem__, substitution))):
            old = matrix.clauses[number]
            self.effort -= len(old)
            new = frozenset(substitution[k][0] if k in substitution else k for k in old)
            if is_tautology(tuple(new)):
                matrix.remove(number)
            else:
                reasons = (substitution[k][1] for k in old if k in substitution)
                matrix.replace(number, Resolve((number, *reasons)), new)


def _components(graph: _Graph) -> Iterator[set[int]]:
    """Yield the strongly connected components, by Kosaraju's algorithm."""
    finished = in_postorder(list(graph), graph.__getitem__)
    seen = set(finished)
    for root in reversed(finished):
        if root in seen:
            seen.remove(root)
            component = [root]
            for literal in component:  # the list grows
                # By contraposition, the edges into a literal mirror those out of its negation.
                before = [-other for other in graph[-literal] if -other in seen]
                seen.difference_update(before)
                component += before
            yield set(component)
