// The explorer: tabs for the pictures, and the stepper. Text from a proof is only ever set as text.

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

function h(tag, properties, ...children) {
  const [name, ...classes] = tag.split(".");
  const element = Object.assign(document.createElement(name), properties);
  element.classList.add(...classes);
  element.append(...children.flat().filter((child) => child || child === 0));
  return element;
}

const button = (tag, text, title, onclick) => h(`button.${tag}`, { title, onclick }, text);
const number = (count) => count.toLocaleString("en");
const counted = (count, noun) => `${number(count)} ${noun}${count === 1 ? "" : "s"}`;
const andMore = (count) => (count ? h("span.faint", {}, `and ${number(count)} more`) : null);

// The `marked` hypotheses go in an element `mark`: "ins" if they came, "del" if they went.
function sequent(row, mark, marked = []) {
  const changed = new Set(marked.map(([identity]) => identity));
  const parts = row.hypotheses.map(([identity, text]) =>
    h(`${changed.has(identity) ? mark : "span"}.hypothesis`, {}, text),
  );
  parts.push(andMore(row.count - parts.length));
  const turnstile = h("b.turnstile", {}, "⊢");
  return h("span.sequent", {}, parts, h("span.conclusion", {}, turnstile, " ", row.conclusion));
}

class Stepper {
  constructor(data, fetchRows) {
    this.steps = new Steps(data, fetchRows);
    this.overview = data.opened;
    this.trail = []; // the steps from which a premise was followed
    this.first = 0; // the position of the outline's top row
    this.element = this.build();
    this.reveal(data.at);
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
      reset: button("reset", "Overview", "Close what was opened", () => this.show(this.overview)),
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
    action();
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
    this.outline.scrollTop = hidden && (this.first / hidden) * this.range;
    this.scrolledTo = this.outline.scrollTop;
    this.listed = PREMISES;
    this.draw();
  }

  scrolled() {
    if (this.outline.scrollTop === this.scrolledTo) return;
    this.scrolledTo = this.outline.scrollTop;
    const hidden = Math.max(this.steps.visible.length - ROWS, 0);
    this.first = Math.min(Math.round((this.scrolledTo / (this.range || 1)) * hidden), hidden);
    this.draw();
  }

  // One drawing at a time: while rows are on their way, later moves only mark it stale.
  async draw() {
    this.stale = true;
    if (this.element.ariaBusy === "true") return;
    this.element.ariaBusy = true;
    while (this.stale) {
      this.stale = false;
      const { steps, current } = this;
      const shown = steps.visible.slice(this.first, this.first + ROWS);
      await steps.load([...shown, current, ...steps.enclosing(current)]);
      const premises = this.shortList(steps.row(current).premises);
      await steps.load(premises);
      this.rows.replaceChildren(...shown.map((id) => this.drawRow(id)));
      this.card.replaceChildren(...this.drawCard(current, premises));
    }
    this.element.ariaBusy = false;
  }

  shortList(premises) {
    if (premises.length <= this.listed) return premises;
    return [...premises.slice(0, this.listed - 1), premises.at(-1)];
  }

  drawRow(id) {
    const { steps } = this;
    const [row, open] = [steps.row(id), steps.opened.has(id)];
    const toggle = h("span.toggle", {}, steps.spans[id] ? (open ? "▾" : "▸") : "");
    const size = steps.spans[id] ? h("span.size", {}, number(steps.size(id))) : null;
    const rule = h(`span.rule.kind-${steps.kinds[id]}`, { title: row.name }, toggle, row.name, size);
    const depth = steps.enclosing(id).length;
    rule.style.paddingLeft = `${Math.min(depth, 10) * 10}px`;
    const text = row.hypotheses.map(([, text]) => text).join(", ");
    const line = open
      ? []
      : [h("span.context", {}, text), h("b.turnstile", {}, "⊢"), h("span.goal", {}, row.conclusion)];
    const onclick = (event) => {
      if (steps.spans[id] && (event.target === toggle || event.detail === 2)) this.toggle(id);
      else this.select(id);
    };
    const properties = { role: "treeitem", ariaSelected: id === this.current, onclick };
    if (steps.spans[id]) properties.ariaExpanded = open;
    const label = h("span.label", {}, open ? "" : steps.label(id));
    return h("div.row", { ...properties, ariaLevel: depth + 1 }, label, rule, line);
  }

  drawCard(id, premises) {
    const { steps } = this;
    const [row, kind] = [steps.row(id), steps.kinds[id]];
    const path = steps
      .enclosing(id)
      .slice(-5)
      .flatMap((group) => [button("link", steps.row(group).name, "", () => this.go(group)), " › "]);
    const size = steps.spans[id] ? `, ${counted(steps.size(id), "inference")}` : "";
    const retrace = () => this.go(this.trail.pop());
    const heading = h(
      "div.heading",
      {},
      h("span", {}, path, h(`b.name.kind-${kind}`, {}, row.name)),
      h("span.faint", {}, KINDS[kind] + size),
      this.trail.length ? button("link.return", "↩ Return", "To where you came from", retrace) : null,
    );
    const result = h("div.line.result", {}, h("span.label", {}, steps.label(id)));
    result.append(sequent(row, "ins", kind === "g" ? [] : row.came));
    if (kind === "p") return [heading, h("div.faint", {}, "It ends with"), result];
    if (kind === "g") return [heading, result];
    const bar = h(`div.bar.kind-${kind}`, {}, h("hr"), h("b", {}, row.name));
    const about = h("pre.documentation", {}, row.documentation);
    const inference = h("div.inference", {}, this.drawPremises(row, premises), bar, result);
    return [heading, inference, this.drawDetails(row), ...(row.documentation ? [about] : [])];
  }

  drawPremises(row, premises) {
    const lines = premises.map((premise) => {
      const follow = () => {
        this.trail.push(this.current);
        this.go(premise);
      };
      const link = button("link.label", this.steps.label(premise), "Go to its proof", follow);
      return h("div.line.premise", {}, link, sequent(this.steps.row(premise), "del", row.went));
    });
    const unlisted = row.premises.length - premises.length;
    const more = () => {
      this.listed += 50;
      this.draw();
    };
    const link = button("link.more", `⋮ ${counted(unlisted, "more premise")}`, "", more);
    if (unlisted) lines.splice(-1, 0, h("div.line", {}, h("span.label"), link));
    return lines;
  }

  drawDetails({ arguments: given, came, went, changes }) {
    const texts = (terms) => terms.map(([, text]) => text);
    const line = (word, tag, listed, count) => {
      const items = listed.map((text) => h(tag, {}, text));
      const terms = h("span.sequent", {}, items, andMore(count - listed.length));
      return count ? h(`div.line.${word}`, {}, h("span.label", {}, word), terms) : null;
    };
    return h(
      "div.details",
      {},
      line("with", "span.argument", given, given.length),
      line("went", "del.hypothesis", texts(went), changes[1]),
      line("came", "ins.hypothesis", texts(came), changes[0]),
    );
  }

  // From a link, which the next drawing removes.
  go(id) {
    this.element.focus({ preventScroll: true });
    this.reveal(id);
  }
}

function mount(host, data, fetchRows) {
  const stepper = new Stepper(data, fetchRows);
  const panels = new Map([["Steps", stepper.element]]);
  for (const [name, markup] of data.tabs) {
    panels.set(name, h("div.picture", { innerHTML: markup, onclick: pictureClicked }));
  }
  const tabs = [...panels.keys()].map((name) =>
    h("button.tab", { role: "tab", onclick: () => choose(name) }, name),
  );

  function choose(chosen) {
    for (const [name, panel] of panels) panel.hidden = name !== chosen;
    for (const tab of tabs) tab.ariaSelected = tab.textContent === chosen;
    if (chosen === "Steps") stepper.select(stepper.current); // hiding it has reset its scrolling
  }

  function pictureClicked(event) {
    const step = event.target.closest("[data-step]")?.dataset.step;
    if (step === undefined) return;
    choose("Steps");
    stepper.go(stepper.steps.proving(Number(step)));
  }

  const where = data.names.map(([name, text]) =>
    h("div.where.faint", { title: text }, `where ${name} is ${text}`),
  );
  const size = h("span.total.faint", {}, counted(stepper.steps.inferences.length, "inference"));
  host.dataset.lmSuppressShortcuts = "true"; // JupyterLab would take the arrow keys
  host.attachShadow({ mode: "open" }).append(
    h("style", {}, data.style),
    h(
      "div.explorer",
      {},
      h("div.theorem", {}, h("div.statement", {}, data.theorem), where),
      h("div.tabs", { role: "tablist" }, tabs, size),
      [...panels.values()],
    ),
  );
  choose("Steps");
}
