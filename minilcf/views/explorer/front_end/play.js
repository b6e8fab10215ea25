// The game on the tab Why, in which the reader takes the loser's side. The data comes from why/play.py.

const PARTS = 60;

class Play {
  constructor(data, terms) {
    this.strengths = { ...terms.strengths, if: 0, "¬": terms.negation };
    Object.assign(this, data, { meanings: new Map(data.meanings), chosen: new Map(), most: PARTS });
    this.switches = new Map();
    this.answers = new Map();
    this.outcome = h("p.outcome", { role: "status" });
    this.list = h("div.parts");
    const rows = this.turns.map(([universal, variables]) => this.turn(universal, variables));
    const theirs = this.switches.size;
    const player = this.turns.every(([universal]) => !universal) ? "" : ` as ${this.verdict ? "∀" : "∃"}`;
    const random = button("jump.random", "Random", "Set your variables at random", () => {
      for (const x of this.switches.keys()) this.chosen.set(x, Math.random() < 0.5);
      this.update();
    });
    this.element = h(
      "div.play",
      {},
      h("h3", {}, theirs ? `Play${player}` : `Why each ${this.noun} is ${this.verdict ? "true" : "as it is"}`),
      theirs ? [h("p", {}, "Click a variable of yours to change its value. ", random), rows] : null,
      this.outcome,
      this.list,
    );
    this.update();
  }

  turn(universal, variables) {
    const yours = universal === this.verdict;
    const chips = variables.map((x) => {
      if (!yours) return this.answers.set(x, h("span.move")).get(x);
      const flip = () => {
        this.chosen.set(x, !this.value(x));
        this.update();
      };
      return this.switches.set(x, button("move.switch", "", "Change this value", flip)).get(x);
    });
    const who = h("span.player", {}, `${universal ? "∀" : "∃"} ${yours ? "you" : "answers"}`);
    return h("div.turn", {}, who, h("div.moves", {}, chips));
  }

  // Return the nodes on which a node's value depends: its operands, or its name's definition.
  reads(node) {
    const [symbol, ...operands] = this.nodes[node];
    if (symbol !== "name") return operands;
    return this.meanings.has(node) ? [this.meanings.get(node)] : [];
  }

  value(root) {
    const stack = [root];
    while (stack.length) {
      const node = stack.at(-1);
      const missing = this.values.has(node) ? [] : this.reads(node).filter((n) => !this.values.has(n));
      if (missing.length) stack.push(...missing);
      else this.values.set(node, this.evaluated(stack.pop()));
    }
    return this.values.get(root);
  }

  evaluated(node) {
    const values = this.reads(node).map((n) => this.values.get(n));
    const [a, b, c] = values;
    const results = { name: a ?? this.chosen.get(node) ?? false, "⊤": true, "⊥": false, "¬": !a };
    Object.assign(results, { "∧": values.every(Boolean), "∨": values.some(Boolean) });
    return { ...results, "⇒": !a || b, "⇔": a === b, if: a ? b : c }[this.nodes[node][0]];
  }

  // Return the places of the operands that are enough to give a node its value.
  deciding(node) {
    const [symbol, ...operands] = this.nodes[node];
    const values = operands.map((n) => this.value(n));
    if (symbol === "if") return [0, values[0] ? 1 : 2];
    if (symbol === "⇒" && this.value(node)) return [values[0] ? 1 : 0];
    const one = symbol === "∨" || symbol === "∧" ? values.indexOf(symbol === "∨") : -1;
    return one < 0 ? values.map((_, place) => place) : [one];
  }

  // Return a formula's elements. If it `decides`, mark the literals that give it its value.
  written(node, decides, needed = 0) {
    const [symbol, ...operands] = this.nodes[node];
    const literal = symbol === "name" || (symbol === "¬" && this.nodes[operands[0]][0] === "name");
    if (literal) {
      const text = symbol === "name" ? operands[0] : `¬${this.nodes[operands[0]][1]}`;
      return h(decides ? `mark.${this.value(node)}` : "span", { title: `${this.value(node)}` }, text);
    }
    if (!operands.length) return symbol;
    const [deciding, strength] = [decides ? this.deciding(node) : [], this.strengths[symbol]];
    const inner = symbol === "¬" ? strength : strength + 1;
    const parts = operands.map((n, place) => this.written(n, deciding.includes(place), inner));
    let whole = between(` ${symbol} `, parts.map((part) => h("span", {}, part)));
    if (symbol === "¬") whole = ["¬", parts];
    if (symbol === "if") whole = ["if ", parts[0], " then ", parts[1], " else ", parts[2]];
    return strength < needed ? ["(", whole, ")"] : whole;
  }

  update() {
    this.values = new Map();
    for (const [x, chip] of [...this.switches, ...this.answers]) {
      chip.textContent = `${this.nodes[x][1]} ${this.value(x) ? "⊤" : "⊥"}`;
      chip.classList.toggle("on", this.value(x));
      if (this.switches.has(x)) chip.ariaPressed = this.value(x);
    }
    const failing = this.parts.filter(([, node]) => !this.value(node));
    const cited = failing.slice(0, 5).map(([label]) => label).join(", ") + (failing.length > 5 ? ", …" : "");
    this.outcome.textContent = failing.length
      ? `${counted(failing.length, this.noun)} ${failing.length > 1 ? "are" : "is"} false: ${cited}.`
      : `Every ${this.noun} is true. The marked literals make it so.`;
    const row = (label, node) =>
      h(`div.part.${this.value(node)}`, {}, h("span.label", {}, label), h("span", {}, this.written(node, true)));
    const definition = (x) =>
      h("div.part.gate", {}, h("span.label", {}, `${this.nodes[x][1]} :=`),
        h("span", {}, this.written(this.meanings.get(x), true), h("span.faint", {}, ` (${this.value(x)})`)));
    const ordered = [...failing, ...this.parts.filter(([, node]) => this.value(node))];
    const rows = [
      ...ordered.map((part) => () => row(...part)),
      ...this.names.map((x) => () => definition(x)),
    ];
    const more = button("link", `${number(rows.length - this.most)} more`, "Show more", () => {
      this.most *= 4;
      this.update();
    });
    this.list.replaceChildren(...rows.slice(0, this.most).map((make) => make()), rows.length > this.most ? more : "");
  }
}

function whyView({ opening, account, play }, terms) {
  const parts = [h("div.opening", { innerHTML: opening }), play && new Play(play, terms).element];
  return { element: h(play ? "div.why.playable" : "div.why", {}, parts, h("div.account", { innerHTML: account })) };
}
