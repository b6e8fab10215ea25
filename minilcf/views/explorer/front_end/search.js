// Find steps by a variable, a clause or a rule.

const RESULTS = 25;

class Search {
  constructor(sequents, go) {
    Object.assign(this, { sequents, steps: sequents.steps, terms: sequents.terms, go });
    this.element = h("div.results", { ariaLive: "polite" });
  }

  run(query) {
    const { steps, sequents } = this;
    const [what, found] = this.find(query.trim());
    const line = (id) =>
      h("div.line.found", {},
        button("link.label", steps.label(id), "Go to this step", () => this.go(id)),
        h(`span.rule.kind-${steps.kinds[id]}`, {}, steps.name(id)), sequents.show(id, { most: 8 }));
    const lines = this.terms.paged(found, RESULTS, 4 * RESULTS, (some) => some.map(line));
    this.element.replaceChildren(h("div", {}, h("p.summary", {}, `${counted(found.length, "step")} `, what), lines));
  }

  // Return words that describe the query, and the ids of the steps that match it.
  find(query) {
    const { steps, terms, sequents } = this;
    const numbered = /^(?:#|clause\s*#?)(\d+)$/i.exec(query);
    if (numbered) {
      const clause = terms.clauses[numbered[1] - 1];
      const noun = terms.conditions ? "condition" : "clause";
      if (clause === undefined) return [`for ${query}: the formula has ${counted(terms.clauses.length, noun)}`, []];
      const found = this.withClause(sequents.clauseKey(terms.operands("∨", clause), false), clause);
      const condition = terms.conditions?.[numbered[1] - 1];
      if (condition === undefined) return [["with the clause ", terms.show(clause, { open: true })], found];
      const name = terms.names.has(condition) ? `${terms.names.get(condition)} := ` : "";
      const words = [`with the condition #${numbered[1]}, `, name, terms.show(condition, { open: true })];
      return [words, [...new Set([...found, ...this.withTerm((t) => t === condition)])]];
    }
    const [gate] = [...terms.names].find(([, name]) => name === query) ?? [];
    if (gate !== undefined) {
      const isIt = (t) => t === gate || [`[${query}]`, `[¬${query}]`].includes(terms.symbol(t));
      return [[`with ${query} := `, terms.show(gate, { open: true })], this.withTerm(isIt)];
    }
    const atoms = new Map(terms.atoms.map(([text], k) => [text, k]));
    const named = (word) => (atoms.has(word) ? word : atoms.has(`x${word}`) ? `x${word}` : null);
    const words = query.replace(/\s0$/, "").split(/[\s∨|,]+/);
    const literals = words.map((word) => [/^[-¬~]/.test(word) ? "¬" : "", named(word.replace(/^[-¬~]/, ""))]);
    if (literals.every(([, name]) => name !== null)) {
      if (words.length === 1 && !/\s0$/.test(query)) {
        return [`with the variable ${literals[0][1]}`, this.withTerm((t) => terms.symbol(t) === literals[0][1])];
      }
      const written = literals.map((literal) => literal.join(""));
      return [`with the clause ${written.join(" ∨ ")}`, this.withClause([...new Set(written)].sort().join())];
    }
    const wanted = query.toLowerCase();
    const exact = steps.rules.some(([name]) => name.toLowerCase() === wanted);
    const fits = steps.rules.map(([name]) => (exact ? name.toLowerCase() === wanted : name.toLowerCase().includes(wanted)));
    const found = [...steps.rule.keys()].filter((id) => fits[steps.rule[id]]);
    return [found.length ? `by the rule ${query}` : `for ${query}: try a variable, #12, 1 -2 0, or a rule`, found];
  }

  // Return the steps whose inferences pass a test. Those inside a closed rule come last.
  passing(test) {
    const { steps } = this;
    const found = steps.inferences.filter((id) => test(id) && !steps.inLemma(id));
    const whole = found.map((id) => steps.largest(id, (group) => steps.kinds[group] === "p" || steps.opened.has(group)));
    const isPlain = (id) => steps.parents[id] < 0 || steps.kinds[steps.parents[id]] === "p" || steps.opened.has(steps.parents[id]);
    return [...whole.filter(isPlain), ...whole.filter((id) => !isPlain(id))];
  }

  // Return the steps that show a wanted term, alone or in a short term or a definition. Long terms
  // do not count, since nearly every sequent has the matrix, which has every variable.
  withTerm(isWanted) {
    const { steps, terms } = this;
    const has = new Uint8Array(terms.sizes.length);
    has.forEach((_, t) => {
      const isOpen = terms.left(t) >= 0 && (terms.definitions[t] === 1 || terms.sizes[t] <= SHORT);
      if (isWanted(t)) has[t] = 1;
      else if (isOpen) has[t] = has[terms.left(t)] || has[terms.right(t)];
    });
    return this.passing((id) => {
      const { hypotheses, conclusion } = steps.theorem(id);
      return has[conclusion] || hypotheses.some((t) => has[t]) || steps.arguments[id].flat().some((t) => has[t]);
    });
  }

  withClause(key, term) {
    const { steps, terms, sequents } = this;
    const length = key.split(",").length;
    term ??= terms.clauses[sequents.labels.get(key)?.slice(1) - 1];
    return this.passing((id) => {
      const { hypotheses, conclusion } = steps.theorem(id);
      if (terms.infix(term ?? 0) && (conclusion === term || hypotheses.some((t) => terms.atom(t) === term))) return true;
      const complements = sequents.complements(id);
      return complements?.length === length && sequents.clauseKey(complements, true) === key;
    });
  }
}
