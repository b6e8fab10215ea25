// The natural-deduction tree. The browser lays it out, as boxes within boxes.

const BRANCHES = 3; // premises that one click shows

class TreeView {
  constructor(sequents, go) {
    Object.assign(this, { sequents, steps: sequents.steps, go });
    this.viewport = new Viewport(
      "A single line is a rule of the kernel, and a double line stands for several: " +
        "click its name to open it. A number leads to its step.",
    );
    this.element = this.viewport.element;
    // Phases start open, except a long elimination of hypotheses, which would hide the replay.
    const { steps } = this;
    const whole = (id) => steps.size(id) > 80 && steps.is(id, "elimination");
    const phases = [...steps.kinds.matchAll(/p/g)].map(({ index }) => index);
    this.opened = new Set([...steps.opened, ...phases.flatMap((id) => [id, ...steps.enclosing(id)])]);
    for (const id of phases.filter(whole)) this.opened.delete(id);
  }

  shown() {
    if (this.root) return;
    this.root = this.node(this.steps.inferences.at(-1));
    this.viewport.content.append(this.root.element);
    const [queue, drawn] = [[this.root], new Set()];
    // Before a replay's last resolution, only the steps that derive clauses start unfolded.
    const end = this.steps.inferences.findLast((id) => this.sequents.parents(id));
    const isDetail = (id) => this.sequents.terms.asClauses && id < end && !this.sequents.parents(this.steps.end(id));
    for (const node of queue) {
      if (isDetail(node.id) && node !== this.root) continue;
      if (drawn.has(node.id) && node.premises.length) continue;
      for (const count of [BRANCHES - 1, 1]) {
        this.unfold(node, count);
        if (node === this.root || (this.viewport.fitting() >= LEGIBLE && queue.length < 60)) break;
        this.fold(node);
      }
      if (node.children.length) drawn.add(node.id);
      queue.push(...node.children);
    }
    this.viewport.fit();
  }

  node(inference) {
    const node = { element: h("div.branch"), above: h("div.above"), children: [] };
    this.set(node, this.steps.largest(inference, (group) => this.opened.has(group)));
    return node;
  }

  set(node, id) {
    const { steps } = this;
    const premises = this.sequents.premises(id);
    if (premises.length > BRANCHES) premises.sort((a, b) => b - a); // the latest are the deepest
    Object.assign(node, { id, premises, children: [] });
    const inPlace = (change) => () => this.viewport.keeping(() => node.sequent, change);
    const open = inPlace(() => {
      this.set(node, steps.largest(steps.end(id), (group) => group <= id));
      this.unfold(node);
    });
    const size = steps.spans[id] ? ` (${number(steps.size(id))})` : "";
    const name = size ? button("link.open", steps.name(id) + size, "Open this rule", open) : steps.name(id);
    const label = button("link.step", steps.label(id), "Go to this step", () => this.go(id));
    node.toggle = inPlace(() => (this.hidden(node) ? this.unfold(node) : this.fold(node)));
    node.sequent = h("div.node", { onclick: node.toggle }, this.sequents.show(id, { most: 6 }));
    const line = h(`div.rule-line.kind-${steps.kinds[id]}`, {}, h("hr"), h("span", {}, name, " ", label));
    node.element.replaceChildren(node.above, line, node.sequent);
    this.fold(node);
  }

  hidden = (node) => node.premises.length - node.children.length;

  unfold(node, count = BRANCHES) {
    const { children, premises } = node;
    children.push(...premises.slice(children.length, children.length + count).map((id) => this.node(id)));
    this.draw(node);
  }

  fold(node) {
    node.children = [];
    this.draw(node);
  }

  draw(node) {
    const text = node.children.length ? `+${this.hidden(node)}` : `⋮ ${counted(this.hidden(node), "premise")}`;
    const more = this.hidden(node) ? [button("chip.unfold", text, "Unfold", node.toggle)] : [];
    node.above.replaceChildren(...node.children.map((child) => child.element), ...more);
  }
}
