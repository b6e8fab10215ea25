// A directed graph that unfolds from its roots upwards.

const ROW_GAP = 44;
const EDGES = 5; // shown into a node at first. A click adds twice as many

// Convert a graph from page_data.py to the form that GraphView takes.
function listedGraph({ roots, nodes, edges, caption }, terms, steps) {
  const node = (key) => {
    const [content, remark, colour, step, beyond] = nodes[key];
    const written = typeof remark === "number" ? terms.show(remark, { open: true }) : remark;
    return { content, remark: written, colour, step: step === null ? null : steps.numbered(step), beyond };
  };
  const into = (key) => edges[key].map(([source, label, dashed, negated]) => ({ source, label, dashed, negated }));
  return { roots, node, edges: into, caption };
}

function svgElement(tag, attributes, text = "") {
  const element = document.createElementNS("http://www.w3.org/2000/svg", tag);
  for (const [name, value] of Object.entries(attributes)) element.setAttribute(name, value);
  element.textContent = text;
  return element;
}

class GraphView {
  constructor(graph, steps, go) {
    Object.assign(this, { graph, steps, go, boxes: new Map(), unfolded: new Map(), roots: 0 });
    this.viewport = new Viewport(graph.caption);
    this.element = this.viewport.element;
    this.more = button("roots", "", "Show more of the bottom row", () => {
      this.roots += 2 * EDGES;
      this.draw();
      this.viewport.fit();
    });
    this.element.firstChild.append(this.more);
    this.arrows = svgElement("svg", { class: "arrows" });
    this.viewport.content.append(this.arrows);
    this.viewport.content.addEventListener("click", () => setTimeout(() => this.resized()), true);
  }

  // When the tab is first shown, unfold breadth first for as long as the picture stays legible.
  shown() {
    if (this.roots) return;
    this.roots = this.graph.roots.length <= 6 ? 6 : 3;
    const queue = new Set(this.graph.roots.slice(0, this.roots));
    for (const key of queue) {
      this.unfolded.set(key, EDGES);
      this.draw();
      if (this.unfolded.size > 1 && (this.viewport.fitting() < LEGIBLE || this.placed.size > 50)) {
        this.unfolded.delete(key);
      }
      for (const { source } of this.edges(key)) queue.add(source);
    }
    this.draw();
    this.viewport.fit();
  }

  edges = (key) => this.graph.edges(key).slice(0, this.unfolded.get(key) ?? 0);
  hidden = (key) => this.graph.edges(key).length - this.edges(key).length;

  toggle(key) {
    const count = this.hidden(key) ? this.edges(key).length + 2 * EDGES : 0;
    this.viewport.keeping(
      () => this.box(key),
      () => {
        this.unfolded.set(key, count);
        this.draw();
      },
    );
  }

  // Lay the graph out again if a node's height has changed, as when a name in it is opened.
  resized() {
    const changed = [...this.placed].find(([key, { height }]) => this.box(key).offsetHeight !== height);
    if (changed) this.viewport.keeping(() => this.box(changed[0]), () => this.draw());
  }

  box(key) {
    if (!this.boxes.has(key)) {
      const { content, remark, colour, step, beyond } = this.graph.node(key);
      const link = step !== null && button("link.step", `№ ${this.steps.label(step)}`, "Go to this step", () => this.go(this.steps.proving(step)));
      const box = h(
        `div.node.box.${colour}`,
        { onclick: () => this.toggle(key) },
        button("chip.unfold", "", "Fold or unfold", () => this.toggle(key)),
        beyond ? h("div.remark", {}, `${number(beyond)} more, not in this page`) : null,
        h("div", {}, content),
        h("div.remark", {}, remark, remark && link ? " · " : "", link),
      );
      this.boxes.set(key, box);
    }
    return this.boxes.get(key);
  }

  // Place the rows from the bottom up, each node near the middle of its targets.
  draw() {
    const { content } = this.viewport;
    const sources = (key) => this.edges(key).map(({ source }) => source);
    const [ranks, rows, targets] = [rank(this.graph.roots.slice(0, this.roots), sources), [], new Map()];
    for (const [key, box] of this.boxes) if (!ranks.has(key)) box.remove();
    for (const [key, height] of ranks) {
      const [box, hidden] = [this.box(key), this.hidden(key)];
      box.firstChild.textContent = hidden ? `⋮ ${number(hidden)} folded` : "";
      box.classList.toggle("folded", hidden > 0);
      if (!box.isConnected) content.append(box);
      (rows[height] ??= []).push(key);
      for (const { source } of this.edges(key)) targets.set(source, [...(targets.get(source) ?? []), key]);
    }
    const placed = (this.placed = new Map());
    let bottom = 0;
    for (const row of rows) {
      const nodes = row.map((key) => {
        const below = (targets.get(key) ?? []).filter((target) => placed.has(target));
        const wanted = below.reduce((sum, target) => sum + placed.get(target).x, 0) / (below.length || 1);
        return { key, wanted, width: this.box(key).offsetWidth, height: this.box(key).offsetHeight };
      });
      spread(nodes.sort((a, b) => a.wanted - b.wanted));
      for (const node of nodes) placed.set(node.key, Object.assign(node, { y: bottom - node.height }));
      bottom -= Math.max(...nodes.map(({ height }) => height)) + ROW_GAP;
    }
    const left = Math.min(...[...placed.values()].map(({ x, width }) => x - width / 2));
    const right = Math.max(...[...placed.values()].map(({ x, width }) => x + width / 2));
    for (const node of placed.values()) {
      node.x -= left;
      node.y -= bottom + ROW_GAP;
      Object.assign(this.box(node.key).style, { left: `${node.x - node.width / 2}px`, top: `${node.y}px` });
    }
    Object.assign(content.style, { width: `${right - left}px`, height: `${-bottom - ROW_GAP}px` });
    this.arrows.replaceChildren(...[...placed.values()].flatMap((node) => this.arrowsInto(node)));
    const rest = this.graph.roots.length - this.roots;
    Object.assign(this.more, { hidden: rest <= 0, textContent: `${number(rest)} more results` });
  }

  arrowsInto(target) {
    const edges = this.edges(target.key).map((edge) => ({ ...edge, from: this.placed.get(edge.source) }));
    return edges
      .sort((a, b) => a.from.x - b.from.x)
      .flatMap(({ from, label, dashed, negated }, k) => {
        const x = target.x + target.width * ((k + 0.5) / edges.length - 0.5);
        const [top, y] = [from.y + from.height, target.y];
        const style = `edge${dashed ? " dashed" : ""}${top > y ? " cycle" : ""}`;
        const path = `M${from.x} ${top}C${from.x} ${top + 26} ${x} ${y - 30} ${x} ${y - 7}`;
        const head = negated
          ? svgElement("circle", { cx: x, cy: y - 4, r: 4, class: "ring" })
          : svgElement("path", { d: `M${x} ${y}l-3.5 -8h7z`, class: "head" });
        const raised = edges.length > 2 && k % 2 === 1; // crowded labels alternate in height
        const text = svgElement("text", { x: x + 5, y: y - (raised ? 16 : 5) }, label ?? "");
        return [svgElement("path", { d: path, class: style }), head, text];
      });
  }
}
