// The graph of terms from page_data.py, and its printer. A long part shows as a short name, which
// opens in place on a click.

const SHORT = 12; // variables in a term that is written out
const OPERANDS = 8; // variables of a prefix, or definitions of a bundle, before "more"

class Terms {
  constructor({ parts, atoms, infix, names, matrix, conditions, formula }) {
    Object.assign(this, { parts, atoms, strengths: infix, names: new Map(names) });
    // How tightly the forms bind that are not infix. Negation lies between = and the relations.
    this.negation = infix["="] + 1;
    this.application = Math.max(...Object.values(infix)) + 1;
    this.atomic = this.application + 1;
    const count = parts.length / 2;
    this.sizes = new Uint16Array(count);
    this.definitions = new Int32Array(count); // n for a conjunction of n definitions x ⇔ t, else 0
    for (let t = 0; t < count; t++) {
      const [left, right] = [this.left(t), this.right(t)];
      if (left < 0) this.sizes[t] = this.isVariable(t) ? 1 : 0;
      else {
        const operand = Math.max(this.sizes[right], 1); // a constant too, or ⊤ ∧ ⊤ ∧ … would be short
        this.sizes[t] = Math.min(999, this.sizes[left] + operand + (this.isLambda(t) ? 1 : 0));
      }
      const [symbol, a, b] = this.infix(t) ?? [];
      if (symbol === "⇔" && this.isVariable(a)) this.definitions[t] = 1;
      if (symbol === "∧" && this.definitions[a] && this.definitions[b]) {
        this.definitions[t] = this.definitions[a] + this.definitions[b];
      }
    }
    this.clauses = []; // of the formula, in the file's order. For a circuit, one for each condition
    this.conditions = conditions;
    this.numbers = new Map();
    this.tails = new Map();
    // The `first` clauses define the gates of an encoding. They are not the user's, and get no number.
    for (let [rest, total, first] = matrix ?? [0, 0, 0], k = 1; k <= total; k++) {
      const [, clause, tail] = k < total ? this.infix(rest) : [0, rest];
      if (k > Math.max(first, 1) && k < total) this.tails.set(rest, `#${k - first}–${total - first}`);
      if (k > first) this.clauses.push(clause);
      if (k > first && !this.numbers.has(clause)) this.numbers.set(clause, k - first);
      rest = tail;
    }
    this.others = new Map(formula === null ? [] : [[formula, "ψ"]]);
    this.asClauses = false;
  }

  left = (t) => this.parts[2 * t];
  right = (t) => (this.isLambda(t) ? ~this.parts[2 * t + 1] : this.parts[2 * t + 1]);
  isLambda = (t) => this.parts[2 * t + 1] < 0;
  isApplication = (t) => this.left(t) >= 0 && !this.isLambda(t);
  symbol = (t) => (this.left(t) < 0 ? this.atoms[this.right(t)][0] : "");
  isVariable = (t) => this.left(t) < 0 && !/^([⊤⊥¬∀∃]|if)$/.test(this.symbol(t)) && !this.strength(t);
  strength = (t) => (Object.hasOwn(this.strengths, this.symbol(t)) ? this.strengths[this.symbol(t)] : 0);
  denied = (t) => (this.isApplication(t) && this.symbol(this.left(t)) === "¬" ? this.right(t) : null);
  atom = (literal) => this.denied(literal) ?? literal;

  infix(t) {
    if (!this.isApplication(t) || !this.isApplication(this.left(t))) return null;
    const operator = this.left(this.left(t));
    return this.strength(operator) ? [this.symbol(operator), this.right(this.left(t)), this.right(t)] : null;
  }

  // Return the symbol ≠ and the two sides, if the term is ¬(a = b).
  disequation(t) {
    const [symbol, ...sides] = (this.denied(t) !== null && this.infix(this.denied(t))) || [];
    return symbol === "=" ? ["≠", ...sides] : null;
  }

  // Return the operands along the right edge of a nest of `symbol`. After `most`, the rest is one.
  operands(symbol, t, most = Infinity) {
    const found = [];
    for (let parts; found.length < most && (parts = this.infix(t))?.[0] === symbol; t = parts[2]) {
      found.push(parts[1]);
    }
    return [...found, t];
  }

  binder(t) {
    if (this.isLambda(t)) return ["λ", this.left(t), this.right(t)];
    const quantifier = this.isApplication(t) && this.symbol(this.left(t));
    const bound = (quantifier === "∀" || quantifier === "∃") && this.isLambda(this.right(t));
    return bound ? [quantifier, ...this.binder(this.right(t)).slice(1)] : null;
  }

  name(t) {
    if (this.names.has(t)) return this.names.get(t);
    if (this.sizes[t] <= SHORT) return null;
    if (this.numbers.has(t)) return `#${this.numbers.get(t)}`;
    if (this.definitions[t] > 1) return `${number(this.definitions[t])} definitions`;
    return this.tails.get(t) ?? null;
  }

  // Return a term's text and elements, for a place that binds with the strength `needed`. `last`
  // says that nothing follows it. A long term becomes a name, unless `open` is set.
  show(t, { open = false, needed = 0, last = true, depth = 0 } = {}) {
    const long = this.sizes[t] > SHORT || depth > 40;
    const inner = this.denied(t);
    const named = (!open && this.name(t)) || (long && !open && (inner === null || depth > 40));
    if (named) return this.chip(t);
    const [strength, pieces] = this.form(t, { open, needed, last, depth: depth + 1 });
    const bracket = strength ? strength < needed : needed > this.negation || !last;
    const clause = this.numbers.get(t);
    const tag = clause && this.infix(t) ? this.tag(`#${clause}`) : null;
    return bracket ? ["(", pieces, ")", tag] : [pieces, tag];
  }

  tag = (text) => h("span.tag", { title: "Its number in the file" }, text);

  // Return how tightly a term's outermost form binds, and its pieces.
  form(t, { open, needed, last, depth }) {
    const part = (u, strength, more = {}) => this.show(u, { needed: strength, last: false, depth, ...more });
    if (this.left(t) < 0) {
      const symbol = this.symbol(t);
      return [this.atomic, this.isVariable(t) || /[⊤⊥]/.test(symbol) ? symbol : `(${symbol})`];
    }
    const numeral = this.numeral(t);
    if (numeral) return [this.atomic, String(numeral)];
    const [symbol, a, b] = this.infix(t) ?? this.disequation(t) ?? [];
    const strength = this.strengths[symbol];
    if ((strength ?? this.negation) < needed) last = true; // a closing parenthesis will follow
    if (this.definitions[t] > 1 && this.sizes[t] > SHORT) return [strength, this.bundle(t)];
    const denial = this.asClauses && this.denial(t);
    if (denial) return [this.strengths["∨"], between(" ∨ ", denial.map((u) => this.complement(u)))];
    if (strength < this.strengths["="]) {
      let [count, room] = [0, 2 * SHORT];
      for (const u of this.operands(symbol, t, SHORT)) {
        room -= this.sizes[u] > SHORT ? 2 : this.sizes[u];
        if (room >= 0) count++;
      }
      const operands = this.operands(symbol, t, count);
      const end = operands.pop();
      const opens = open && this.definitions[t] === 1 && !this.name(end) && this.sizes[end] <= 3 * SHORT;
      const parts = operands.map((u) => part(u, strength + 1));
      return [strength, between(` ${symbol} `, [...parts, part(end, strength, { last, open: opens })])];
    }
    if (symbol) {
      const isPower = strength === this.strengths["^"];
      const before = isPower || strength <= this.strengths["≠"] ? strength + 1 : strength;
      const after = isPower ? strength : strength + 1;
      return [strength, [part(a, before), ` ${symbol} `, part(b, after, { last })]];
    }
    if (this.binder(t)) return [0, this.prefix(t, depth)];
    const [left, right] = [this.left(t), this.right(t)];
    if (this.denied(t) !== null) {
      const opens = open && !this.name(right);
      return [this.negation, ["¬", part(right, this.infix(right) || this.disequation(right) ? this.atomic : this.negation, { last, open: opens })]];
    }
    const spine = [right];
    let head = left;
    for (; this.isApplication(head); head = this.left(head)) spine.unshift(this.right(head));
    if (this.symbol(head) === "if" && spine.length === 3) {
      return [0, ["if ", " then ", " else "].map((word, k) => [word, part(spine[k], 0, { last: true })])];
    }
    return [this.application, between(" ", [head, ...spine].map((u) => part(u, this.atomic)))];
  }

  // Return the literals of l1 ⇒ … ⇒ ln ⇒ ⊥, which is the clause of their complements, or null.
  denial(t) {
    const literals = this.operands("⇒", t, 60);
    const isClause = this.symbol(literals.pop()) === "⊥" && literals.length > 1;
    return isClause && literals.every((u) => this.isVariable(this.atom(u))) ? literals : null;
  }

  // Write a literal's complement. If its atom is a clause of the formula, write that clause's number.
  complement(literal) {
    const atom = this.atom(literal);
    const numbered = this.numbers.has(atom) && this.infix(atom);
    const written = numbered ? this.chip(atom) : this.show(atom, { needed: this.negation, last: false });
    return [atom === literal ? "¬" : "", written];
  }

  numeral(t) {
    let count = 0;
    for (; this.isApplication(t) && this.symbol(this.left(t)) === "S"; t = this.right(t)) count++;
    return this.symbol(t) === "0" ? count : 0;
  }

  prefix(t, depth) {
    const binders = [];
    for (let binder; (binder = this.binder(t)) && !(binders.length && this.names.has(t)); t = binder[2]) {
      binders.push([binder[0], ...this.atoms[this.right(binder[1])]]);
    }
    const same = (a, b) => a && b && a[0] === b[0] && a[2] === b[2];
    const written = (some) =>
      some.map((binder, k) => {
        const [symbol, name, type] = binder;
        const end = same(binder, some[k + 1]) ? " " : `${type && " : "}${type}. `;
        return `${same(binder, some[k - 1]) ? "" : symbol}${name}${end}`;
      });
    const variables = this.paged(binders, OPERANDS, 200, (some) => written(some).join(""));
    return [variables, binders.length > OPERANDS ? " " : "", this.show(t, { depth })];
  }

  bundle(whole) {
    const [found, stack] = [[], [whole]];
    while (stack.length) {
      const t = stack.pop();
      if (this.definitions[t] > 1) stack.push(...this.infix(t).slice(1).reverse());
      else found.push(t);
    }
    const line = (t) => h("span.definition", {}, this.show(t, { open: true }));
    return this.paged(found, OPERANDS, 40, (some) => some.map(line));
  }

  // Write the `first` items, and a button that replaces itself by `further` ones.
  paged(items, first, further, write) {
    const rest = items.slice(first);
    const more = ({ target }) => target.replaceWith(h("span", {}, this.paged(rest, further, further, write)));
    const label = `… ${number(rest.length)} more`;
    return [write(items.slice(0, first)), rest.length ? button("chip", label, "Show more", more) : null];
  }

  // Return a button with a short name for the term, which shows or hides the term on a click.
  chip(t) {
    const own = this.name(t) ?? (this.numbers.has(t) ? `#${this.numbers.get(t)}` : null);
    if (!own && !this.others.has(t)) this.others.set(t, `t${this.others.size + 1}`);
    return this.opening(own ?? this.others.get(t), () => this.show(t, { open: true }));
  }

  // Return a button with a theory's name, which shows or hides these hypotheses of it on a click.
  theoryChip(title, hypotheses) {
    return this.opening(title, () => hypotheses.map((t) => h("span.definition", {}, this.show(t, { open: true }))));
  }

  // Return a button with this text, which shows or hides what `meaning` gives on a click.
  opening(text, meaning) {
    const toggle = () => {
      const opened = name.ariaExpanded !== "true";
      name.ariaExpanded = opened;
      whole.classList.toggle("opened", opened);
      whole.replaceChildren(name, opened ? h("span", {}, " is ", meaning()) : "");
    };
    const name = button("chip", text, "Open or close this name", toggle);
    const whole = h("span.named", {}, name);
    return whole;
  }

  // Return a text for a literal's atom, by which literals are sorted and compared.
  key(literal) {
    const atom = this.atom(literal);
    return this.isVariable(atom) ? this.symbol(atom) : `(${atom})`;
  }
}
