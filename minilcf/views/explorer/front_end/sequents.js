// Display of sequents. The kernel keeps the clause a ∨ ¬b as Γ, ¬a, b ⊢ ⊥, and it is shown as
// Γ ⊢ a ∨ ¬b again, with the number that the formula or the certificate gives it.

const LITERALS = 40; // of one clause, or hypotheses of one sequent

class Sequents {
  constructor(terms, steps, { graphs, resolutions, theory }) {
    [this.theory, this.axioms] = [theory?.[0], new Set(theory?.[1])];
    Object.assign(this, { terms, steps, caption: resolutions.caption });
    this.derived = new Map(); // the parents of each inference that derives a clause
    this.pivots = new Set();
    for (const [number, parents] of resolutions.parents) {
      this.derived.set(steps.numbered(number), parents.map(([parent, pivot]) => [steps.numbered(parent), pivot]));
      for (const [, pivot] of parents) this.pivots.add(pivot);
    }
    terms.asClauses = steps.special.resolution !== null;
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

  // The clauses that an inference resolves or reduces, each with its pivot or the rule's name.
  parents = (id) => this.derived.get(id);

  // Return the steps that a step starts from. For a resolution or a reduction, those are its clauses.
  premises(id) {
    const { steps } = this;
    const parents = steps.is(steps.parents[id], "replay") && this.parents(steps.end(id));
    return parents ? parents.map(([clause]) => clause) : steps.premises(id);
  }

  isLiteral(hypothesis) {
    const atom = this.terms.atom(hypothesis);
    return this.terms.isVariable(atom) || (this.pivots.has(atom) && !this.terms.names.has(atom));
  }

  // Return a text that identifies the clause of these literals, or of their complements if `negated`.
  clauseKey(literals, negated) {
    const sign = (literal) => ((this.terms.denied(literal) === null) === negated ? "¬" : "");
    // The variables [g] and [¬g] of an encoding count as the gate g and its negation.
    const text = (literal) => (sign(literal) + this.terms.key(literal)).replace(/^(¬?)\[(.*)\]$/, "$1$2").replace("¬¬", "");
    return [...new Set(literals.map(text))].sort().join();
  }

  // Return the hypotheses that are the complements of a clause's literals, or null if it is no clause.
  complements(id) {
    const { hypotheses, unlisted } = this.steps.theorem(id);
    return this.isFalse(id) && !unlisted ? hypotheses.filter((t) => this.isLiteral(t) && !this.axioms.has(t)) : null;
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

  // Return a step's sequent as an element. The `marked` hypotheses are wrapped in the tag `mark`:
  // "ins" for those that the step adds, and "del" for those that it removes.
  show(id, { mark = "span", marked = new Set(), most = LITERALS } = {}) {
    const { terms } = this;
    const { hypotheses, conclusion, unlisted } = this.steps.theorem(id);
    const complements = (terms.asClauses && this.complements(id)) || [];
    const axioms = hypotheses.filter((t) => this.axioms.has(t) && !marked.has(t));
    const context = this.ordered(hypotheses.filter((t) => !complements.includes(t) && !axioms.includes(t)));
    const write = (some) =>
      some.map((t) => h(`${marked.has(t) ? mark : "span"}.hypothesis`, {}, terms.show(t)));
    const right = complements.length
      ? this.clause(complements, most)
      : terms.show(conclusion, { open: !terms.name(conclusion) });
    return h(
      "span.sequent",
      {},
      axioms.length ? h("span.hypothesis", {}, terms.theoryChip(this.theory, axioms)) : null,
      terms.paged(context, most, LITERALS, write),
      unlisted ? h("span.faint", {}, `and ${number(unlisted)} more`) : null,
      h("span.conclusion", {}, h("b.turnstile", {}, "⊢"), " ", right),
    );
  }

  // Return the deepest derivation by resolution as a graph for GraphView, or null if there is none.
  resolutionGraph() {
    const { steps, terms } = this;
    const parents = (id) => this.parents(id) ?? [];
    const depths = new Map();
    let root = null;
    for (const id of this.derived.keys()) {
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
          caption: this.caption,
        };
  }
}
