// The stepper: an outline of the steps, and the chosen one as an inference.

const ROWS = 11; // the outline draws this many, whatever the size of the proof
const ROW_HEIGHT = 25;
const TALLEST = 5e6; // browsers cap an element's height
const PREMISES = 6;
const KINDS = {
  i: "rule of the kernel",
  d: "derived rule",
  l: "proved once, then instantiated",
  p: "phase",
  g: "proved before the recording",
};

class Stepper {
  constructor(sequents, overview) {
    Object.assign(this, { sequents, steps: sequents.steps, overview });
    this.trail = []; // the steps from which a premise was followed
    this.first = 0; // the position of the outline's top row
    this.element = this.build();
    this.reveal(this.steps.visible.find((id) => !this.steps.opened.has(id)));
  }

  build() {
    const groups = () => this.steps.spans.flatMap((span, id) => (span ? [id] : []));
    this.controls = {
      back: button("back", "◀ Back", "The step before (←)", () => this.move(-1)),
      slider: h("input.slider", { type: "range", min: 0, ariaLabel: "Step" }),
      forward: button("forward", "Forward ▶", "The next step (→)", () => this.move(1)),
      counter: h("span.counter.faint"),
      open: button("open", "Open", "Go into this step (Enter)", () => this.open()),
      close: button("close", "Close", "Go out to the step around it (Backspace)", () => this.close()),
      all: button("all", "Open all", "Show every inference", () => this.show(groups())),
      reset: button("reset", "Close all", "Close what was opened", () => this.show(this.overview)),
      jump: h("input.jump", { type: "number", placeholder: "go to №", ariaLabel: "Inference" }),
    };
    const { slider, jump } = this.controls;
    slider.oninput = () => this.select(this.steps.visible[slider.valueAsNumber]);
    jump.onchange = () => this.jump();
    this.rows = h("div.rows", { role: "tree" });
    this.spacer = h("div");
    this.outline = h("div.outline", { onscroll: () => this.scrolled() }, this.rows, this.spacer);
    this.card = h("div.card", { ariaLive: "polite" });
    const controls = h("div.controls", {}, Object.values(this.controls));
    const onkeydown = (event) => this.pressed(event);
    return h("div.stepper", { tabIndex: 0, onkeydown }, controls, this.outline, this.card);
  }

  pressed(event) {
    const typing = event.target === this.controls.jump;
    const keys = {
      ArrowLeft: () => this.move(-1),
      ArrowUp: () => this.move(-1),
      ArrowRight: () => this.move(1),
      ArrowDown: () => this.move(1),
      PageUp: () => this.move(-ROWS),
      PageDown: () => this.move(ROWS),
      Home: () => this.move(-Infinity),
      End: () => this.move(Infinity),
      Backspace: () => this.close(),
      Enter: () => (event.target.tagName === "BUTTON" ? event.target.click() : this.open()),
    };
    const action = (typing ? { Enter: () => this.jump() } : keys)[event.key];
    if (!action || event.shiftKey || event.ctrlKey || event.altKey || event.metaKey) return;
    event.preventDefault();
    event.stopPropagation();
    keepingFocus(this.element, action);
  }

  jump() {
    const { inferences } = this.steps;
    const wanted = Math.min(this.controls.jump.valueAsNumber, inferences.length);
    if (wanted >= 1) this.reveal(inferences.at(wanted - 1));
  }

  move(by) {
    const { visible } = this.steps;
    const position = this.steps.position(this.current) + by;
    this.select(visible[Math.max(0, Math.min(position, visible.length - 1))]);
  }

  open() {
    if (this.steps.spans[this.current]) this.reveal(this.current + 1);
  }

  close() {
    const { opened, parents } = this.steps;
    const group = opened.has(this.current) ? this.current : parents[this.current];
    if (group >= 0) this.show([...opened].filter((id) => id !== group));
  }

  toggle(group) {
    this.current = group;
    if (this.steps.opened.has(group)) this.close();
    else this.show([...this.steps.opened, group]);
  }

  reveal(id) {
    this.current = id;
    this.show([...this.steps.opened, ...this.steps.enclosing(id)]);
  }

  // Open exactly these groups, and fit the outline's scroll bar to the rows that are then visible.
  show(opened) {
    const { steps } = this;
    steps.setOpened(opened);
    const hidden = Math.max(steps.visible.length - ROWS, 0);
    const height = `${Math.min(steps.visible.length, ROWS) * ROW_HEIGHT}px`;
    this.outline.style.height = this.rows.style.height = height;
    this.range = Math.min(hidden * ROW_HEIGHT, TALLEST);
    this.spacer.style.height = `${this.range}px`;
    this.select(steps.visible[steps.position(this.current)]);
  }

  // Make a visible step the current one: update the controls, scroll to it, and draw its card.
  select(id) {
    const { steps, controls } = this;
    const [position, total] = [steps.position(id), steps.visible.length];
    this.current = id;
    Object.assign(controls.slider, { max: total - 1, value: position });
    controls.counter.textContent = `${number(position + 1)} of ${number(total)}`;
    const useless = {
      back: position === 0,
      forward: position === total - 1,
      open: !steps.spans[id],
      close: !steps.opened.has(id) && steps.parents[id] < 0,
    };
    // Not `disabled`, which would take the keyboard's focus away.
    for (const [name, off] of Object.entries(useless)) controls[name].ariaDisabled = off;
    const hidden = Math.max(total - ROWS, 0);
    const near = Math.min(Math.max(this.first, position + 3 - ROWS), position - 2);
    this.first = Math.max(0, Math.min(near, hidden));
    this.outline.scrollTop = hidden ? (this.first / hidden) * this.range : 0;
    this.scrolledTo = this.outline.scrollTop;
    this.listed = PREMISES;
    this.card.replaceChildren(...this.drawCard(id));
    this.draw();
  }

  scrolled() {
    if (this.outline.scrollTop === this.scrolledTo) return;
    this.scrolledTo = this.outline.scrollTop;
    const hidden = Math.max(this.steps.visible.length - ROWS, 0);
    this.first = Math.min(Math.round((this.scrolledTo / (this.range || 1)) * hidden), hidden);
    this.draw();
  }

  draw() {
    const shown = this.steps.visible.slice(this.first, this.first + ROWS);
    this.rows.replaceChildren(...shown.map((id) => this.drawRow(id)));
  }

  shortList(premises) {
    if (premises.length <= this.listed) return premises;
    return [...premises.slice(0, this.listed - 1), premises.at(-1)];
  }

  drawRow(id) {
    const { steps } = this;
    const [name, open] = [steps.name(id), steps.opened.has(id)];
    const toggle = h("span.toggle", {}, steps.spans[id] ? (open ? "▾" : "▸") : "");
    const size = steps.spans[id] ? h("span.size", {}, number(steps.size(id))) : null;
    const rule = h(`span.rule.kind-${steps.kinds[id]}`, { title: name }, toggle, name, size);
    const depth = steps.enclosing(id).length;
    rule.style.setProperty("--depth", Math.min(depth, 10));
    const line = open ? null : this.sequents.show(id, { most: 8 });
    const onclick = (event) => {
      if (steps.spans[id] && (event.target === toggle || event.detail === 2)) this.toggle(id);
      else this.select(id);
    };
    const properties = { role: "treeitem", ariaSelected: id === this.current, onclick };
    if (steps.spans[id]) properties.ariaExpanded = open;
    const label = h("span.label", {}, open ? "" : steps.label(id));
    return h("div.row", { ...properties, ariaLevel: depth + 1 }, label, rule, line);
  }

  // Return the elements that show a step as an inference, with its premises above a bar.
  drawCard(id) {
    const { steps, sequents } = this;
    const [name, kind] = [steps.name(id), steps.kinds[id]];
    const path = steps
      .enclosing(id)
      .slice(-5)
      .flatMap((group) => [button("link", steps.name(group), "", () => this.go(group)), " › "]);
    const size = steps.spans[id] ? `, ${counted(steps.size(id), "inference")}` : "";
    const retrace = () => this.go(this.trail.pop());
    const heading = h(
      "div.heading",
      {},
      h("span", {}, path, h(`b.name.kind-${kind}`, {}, name)),
      h("span.faint", {}, KINDS[kind] + size),
      this.trail.length ? button("link.return", "↩ Return", "To where you came from", retrace) : null,
    );
    const premises = "pg".includes(kind) ? [] : sequents.premises(id).map((p) => steps.largest(p));
    const own = new Set("pg".includes(kind) ? [] : steps.theorem(id).hypotheses);
    const theirs = new Set(premises.flatMap((premise) => steps.theorem(premise).hypotheses));
    const came = new Set([...own].filter((t) => !theirs.has(t)));
    const went = new Set([...theirs].filter((t) => !own.has(t)));
    const proved = sequents.show(id, { mark: "ins", marked: came });
    const result = h("div.line.result", {}, h("span.label", {}, steps.label(id)), proved);
    if (kind === "g") return [heading, result];
    if (kind === "p") return [heading, h("div.faint", {}, `${steps.help(id)} It ends with`), result];
    const bar = h(`div.bar.kind-${kind}`, {}, h("hr"), h("b", {}, name));
    const about = steps.help(id) ? [h("pre.documentation", {}, steps.help(id))] : [];
    const inference = h("div.inference", {}, this.drawPremises(premises, went), bar, result);
    return [heading, inference, this.drawDetails(id, came, went), ...about];
  }

  drawPremises(premises, went) {
    const lines = this.shortList(premises).map((premise) => {
      const follow = () => {
        this.trail.push(this.current);
        this.go(premise);
      };
      const link = button("link.label", this.steps.label(premise), "Go to its proof", follow);
      return h("div.line.premise", {}, link, this.sequents.show(premise, { mark: "del", marked: went }));
    });
    const unlisted = premises.length - lines.length;
    const more = () => {
      this.listed += 50;
      this.card.replaceChildren(...this.drawCard(this.current));
    };
    const link = button("link.more", `⋮ ${counted(unlisted, "more premise")}`, "", more);
    if (unlisted) lines.splice(-1, 0, h("div.line", {}, h("span.label"), link));
    return lines;
  }

  drawDetails(id, came, went) {
    const { sequents, steps } = this;
    const { terms } = sequents;
    const line = (word, tag, items) => {
      const write = (some) => some.map((t) => h(tag, {}, between(" ↦ ", [t].flat().map((u) => terms.show(u)))));
      const written = h("span.sequent", {}, terms.paged(items, 12, LITERALS, write));
      return items.length ? h(`div.line.${word}`, {}, h("span.label", {}, word), written) : null;
    };
    // Where a clause is written as a clause, its literals are not hypotheses to the reader.
    const clausal = terms.asClauses && sequents.isFalse(id);
    const changed = (set) => sequents.ordered([...set].filter((t) => !(clausal && sequents.isLiteral(t))));
    return h(
      "div.details",
      {},
      line("with", "span.argument", steps.arguments[id]),
      line("went", "del.hypothesis", changed(went)),
      line("came", "ins.hypothesis", changed(came)),
    );
  }

  // Follow a link to a step. The stepper takes the focus first, since redrawing removes the link.
  go(id) {
    this.element.focus({ preventScroll: true });
    this.reveal(id);
  }
}
