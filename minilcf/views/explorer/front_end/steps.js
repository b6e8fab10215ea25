// The tree of steps, and which of them are on show. See page_data.py for the data.
// A step's id is its place in the tree's pre-order, so a group holds the next spans[id] ids.

class Steps {
  constructor(data, opened) {
    Object.assign(this, data);
    const count = this.spans.length;
    this.parents = new Int32Array(count);
    this.before = new Int32Array(count + 1); // inferences before each id
    this.inferences = [];
    this.givens = this.kinds.lastIndexOf("g") + 1; // how many given theorems there are: they come first
    const groups = [];
    this.spans.forEach((span, id) => {
      while (groups.length && this.end(groups.at(-1)) < id) groups.pop();
      this.parents[id] = groups.at(-1) ?? -1;
      if (span) groups.push(id);
      if (this.kinds[id] === "i") this.inferences.push(id);
      this.before[id + 1] = this.inferences.length;
    });
    this.setOpened(opened);
  }

  end = (id) => id + this.spans[id];
  size = (id) => this.before[this.end(id) + 1] - this.before[id];
  name = (id) => this.rules[this.rule[id]][0];
  help = (id) => this.rules[this.rule[id]][1];
  is = (id, special) => this.rule[id] === this.special[special];
  label = (id) => (id < this.givens ? `g${id + 1}` : String(this.before[this.end(id) + 1]));
  numbered = (number) => (number < 0 ? -number - 1 : this.inferences[number - 1]);
  used = (id) => this.uses[id].map(this.numbered);
  inLemma = (id) => this.enclosing(id).some((group) => this.kinds[group] === "l");

  // Return the sequent that a step proves. `unlisted` counts the hypotheses that the page lacks.
  theorem(id) {
    const leaf = id < this.givens ? id : this.givens + this.before[this.end(id)];
    const [hypotheses, conclusion] = [this.hypotheses[leaf], this.conclusions[leaf]];
    return { hypotheses, conclusion, unlisted: this.unlisted[leaf] ?? 0 };
  }

  // Return the groups around a step, outermost first.
  enclosing(id) {
    const groups = [];
    while ((id = this.parents[id]) >= 0) groups.push(id);
    return groups.reverse();
  }

  // Return the largest group that ends in this inference, stopping below any that `isOpen`.
  largest(id, isOpen = (group) => this.kinds[group] === "p") {
    for (const group of this.enclosing(id).reverse()) {
      if (this.end(group) !== this.end(id) || isOpen(group)) break;
      id = group;
    }
    return id;
  }

  // Return the inferences whose theorems a step starts from. A rule's own lemmas are left out.
  premises(id) {
    if (!this.spans[id]) return this.used(id);
    const [seen, outside] = [new Set([this.end(id)]), []];
    for (const inference of seen) {
      if (inference < id) outside.push(inference);
      else for (const premise of this.used(inference)) seen.add(premise);
    }
    const passed = this.used(id);
    const place = (premise) => (passed.includes(premise) ? passed.indexOf(premise) - passed.length : premise);
    const wanted = (premise) => passed.includes(premise) || !this.inLemma(premise);
    return outside.filter(wanted).sort((a, b) => place(a) - place(b));
  }

  setOpened(ids) {
    this.opened = new Set(ids);
    this.visible = [];
    for (let id = 0; id < this.spans.length; id = (this.opened.has(id) ? id : this.end(id)) + 1) {
      this.visible.push(id);
    }
  }

  // Return a step's place among the visible ones. A hidden step has that of its closed group.
  position(id) {
    let [low, high] = [0, this.visible.length - 1];
    while (low < high) {
      const middle = (low + high + 1) >> 1;
      if (this.visible[middle] <= id) low = middle;
      else high = middle - 1;
    }
    return low;
  }

  // Return the largest closed rule that ends in this inference.
  proving = (id) => this.largest(id, (group) => this.opened.has(group) || this.kinds[group] === "p");
}
