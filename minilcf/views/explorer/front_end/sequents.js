// Sequents as a reader wants them. The kernel keeps the clause a ∨ ¬b as Γ, ¬a, b ⊢ ⊥, and here it
// is Γ ⊢ a ∨ ¬b again, with the number that the formula or the certificate gives it.

const LITERALS = 40; // of one clause, or hypotheses of one sequent

class Sequents {
  constructor(terms, steps, graphs) {
    Object.assign(this, { terms, steps });
    this.resolutions = new Map(); // for each CUT that resolves, its parents with their pivots
    this.pivots = new Set();
    for (const id of steps.inferences) {
      const parents = this.resolved(id);
      if (!parents || steps.inLemma(id)) continue;
      this.resolutions.set(id, parents);
      for (const [, pivot] of parents) this.pivots.add(pivot);
    }
    terms.asClauses = steps.rules.some(([name]) => name === "RESOLUTION");
    this.labels = new Map();
    for (const [text, remark] of new Map(graphs).get("Certificate")?.nodes ?? []) {
      if (remark && text !== "⊥") this.labels.set(text.split(" ∨ ").sort().join(), remark);
    }
    terms.clauses.forEach((clause, k) => {
      const key = this.clauseKey(terms.operands("∨", clause), false);
      if (terms.numbers.get(clause) === k + 1) this.labels.set(key, `#${k + 1}`);
    });
  }

  isFalse = (id) => this.terms.symbol(this.steps.theorem(id).conclusion) === "⊥";

  // A chain of resolutions is one CUT, whose lemmas are clauses read as reasons for their pivots.
  resolved(id) {
    const { steps } = this;
    if (steps.name(id) !== "CUT" || steps.uses[id].length < 2 || !this.isFalse(id)) return null;
    const reasons = steps.used(id);
    const found = [[reasons.pop(), null]];
    for (const reason of reasons) {
      const reading = steps.name(reason) === "EQ_MP" ? steps.used(reason)[1] : reason;
      if (!["CCONTR", "DISCH"].includes(steps.name(reading))) return null;
      const [clause] = steps.used(reading);
      if (!this.isFalse(clause)) return null;
      found.push([clause, this.terms.atom(steps.theorem(reason).conclusion)]);
    }
    return found;
  }

  // The clauses that an inference resolves or reduces, each with its pivot.
  parents(id) {
    const { steps } = this;
    const rule = steps.parents[id];
    const reduces = rule >= 0 && steps.name(rule) === "REDUCE" && steps.end(rule) === id;
    return reduces ? [[steps.used(rule).at(-1), "reduce"]] : this.resolutions.get(id);
  }

  // The steps that a step starts from. For a resolution or a reduction, those are its clauses.
  premises(id) {
    const { steps } = this;
    const parents = ["RESOLUTION", "REDUCE"].includes(steps.name(id)) && this.parents(steps.end(id));
    return parents ? parents.map(([clause]) => clause) : steps.premises(id);
  }

  isLiteral(hypothesis) {
    const atom = this.terms.atom(hypothesis);
    return this.terms.isVariable(atom) || (this.pivots.has(atom) && !this.terms.names.has(atom));
  }

  clauseKey(literals, negated) {
    const sign = (literal) => ((this.terms.denied(literal) === null) === negated ? "¬" : "");
    return [...new Set(literals.map((l) => sign(l) + this.terms.key(l)))].sort().join();
  }

  // The hypotheses that are the complements of a clause's literals, or null if it is no clause.
  complements(id) {
    const { hypotheses, unlisted } = this.steps.theorem(id);
    return this.isFalse(id) && !unlisted ? hypotheses.filter((t) => this.isLiteral(t)) : null;
  }

  ordered(hypotheses) {
    const { terms } = this;
    const rank = (t) => (terms.names.has(terms.atom(t)) ? 0 : terms.isVariable(terms.atom(t)) ? 2 : 1);
    return [...hypotheses].sort((a, b) => rank(a) - rank(b) || natural(terms.key(a), terms.key(b)));
  }

  clause(complements, most = LITERALS) {
    const { terms } = this;
    const ordered = this.ordered(complements);
    const write = (some) => some.map((t) => [t === ordered[0] ? "" : " ∨ ", terms.complement(t)]);
    const label = this.labels.get(this.clauseKey(complements, true));
    const written = terms.paged(ordered, most, LITERALS, (some) => [write(some), " "]);
    return [complements.length ? written : "⊥", label ? terms.tag(label) : null];
  }

  // The `marked` hypotheses go in an element `mark`: "ins" if they came, "del" if they went.
  show(id, { mark = "span", marked = new Set(), most = LITERALS } = {}) {
    const { terms } = this;
    const { hypotheses, conclusion, unlisted } = this.steps.theorem(id);
    const complements = (terms.asClauses && this.complements(id)) || [];
    const context = this.ordered(hypotheses.filter((t) => !complements.includes(t)));
    const write = (some) =>
      some.map((t) => h(`${marked.has(t) ? mark : "span"}.hypothesis`, {}, terms.show(t)));
    const right = complements.length
      ? this.clause(complements, most)
      : terms.show(conclusion, { open: !terms.name(conclusion) });
    return h(
      "span.sequent",
      {},
      terms.paged(context, most, LITERALS, write),
      unlisted ? h("span.faint", {}, `and ${number(unlisted)} more`) : null,
      h("span.conclusion", {}, h("b.turnstile", {}, "⊢"), " ", right),
    );
  }

  // The deepest derivation by resolution, as a graph.
  resolutionGraph() {
    const { steps, terms } = this;
    const parents = (id) => this.parents(id) ?? [];
    const depths = new Map();
    let root = null;
    for (const id of steps.inferences.filter((id) => this.parents(id))) {
      depths.set(id, 1 + parents(id).reduce((most, [p]) => Math.max(most, depths.get(p) ?? 0), 0));
      if (root === null || depths.get(id) >= depths.get(root)) root = id;
    }
    const label = (pivot) => (typeof pivot === "number" ? (terms.isVariable(pivot) ? terms.key(pivot) : "") : pivot);
    return root === null
      ? null
      : {
          roots: [root],
          node: (id) => ({
            content: this.clause(this.complements(id) ?? [], 8),
            colour: id === root ? "green" : parents(id).length ? "plain" : "blue",
            step: id,
          }),
          edges: (id) => parents(id).map(([source, pivot]) => ({ source, label: label(pivot) })),
          caption:
            "Each clause is the resolvent of those above it, on the pivots beside the arrows. " +
            "Input clauses are blue.",
        };
  }
}
