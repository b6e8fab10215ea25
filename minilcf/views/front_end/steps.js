// The tree of steps, and which of them are on show. See step_rows.py for the data.
// A step's id is its place in the tree's pre-order, so a group holds the next spans[id] ids.

class Steps {
  // fetchRows(ids) gives a promise of a batch. It is called only for rows that `data` lacks.
  constructor(data, fetchRows) {
    Object.assign(this, { kinds: data.kinds, spans: data.spans, fetchRows });
    this.parents = new Int32Array(this.spans.length);
    this.before = new Int32Array(this.spans.length + 1); // inferences before each id
    this.inferences = [];
    const groups = [];
    this.spans.forEach((span, id) => {
      while (groups.length && this.end(groups.at(-1)) < id) groups.pop();
      this.parents[id] = groups.at(-1) ?? -1;
      if (span) groups.push(id);
      if (this.kinds[id] === "i") this.inferences.push(id);
      this.before[id + 1] = this.inferences.length;
    });
    this.batches = [data.batch];
    this.setOpened(data.opened);
  }

  end(id) {
    return id + this.spans[id];
  }

  size(id) {
    return this.before[this.end(id) + 1] - this.before[id];
  }

  label(id) {
    return this.kinds[id] === "g" ? `g${id + 1}` : String(this.before[this.end(id) + 1]);
  }

  // The groups around a step, outermost first.
  enclosing(id) {
    const groups = [];
    while ((id = this.parents[id]) >= 0) groups.push(id);
    return groups.reverse();
  }

  setOpened(ids) {
    this.opened = new Set(ids);
    this.visible = [];
    for (let id = 0; id < this.spans.length; id = (this.opened.has(id) ? id : this.end(id)) + 1) {
      this.visible.push(id);
    }
  }

  // Where a step is among the visible ones. A hidden step is where its closed group is.
  position(id) {
    let [low, high] = [0, this.visible.length - 1];
    while (low < high) {
      const middle = (low + high + 1) >> 1;
      if (this.visible[middle] <= id) low = middle;
      else high = middle - 1;
    }
    return low;
  }

  // The largest closed rule that ends in this inference. Given theorems have negative numbers.
  proving(number) {
    let id = number < 0 ? -number - 1 : this.inferences[number - 1];
    for (const group of this.enclosing(id).reverse()) {
      if (this.end(group) !== this.end(id) || this.opened.has(group)) break;
      if (this.kinds[group] === "p") break;
      id = group;
    }
    return id;
  }

  async load(ids) {
    const missing = [...new Set(ids)].filter((id) => !this.batch(id));
    if (missing.length) this.batches.push(await this.fetchRows(missing));
  }

  batch(id) {
    return this.batches.findLast((batch) => id in batch.rows);
  }

  // A loaded step. A term is [identity, text]: two long terms can be cut to the same text.
  row(id) {
    const { rows, terms, rules } = this.batch(id);
    const [rule, given, conclusion, hypotheses, count, premises, came, went, changes] = rows[id];
    const written = (numbers) => numbers.map((number) => [number, terms[number]]);
    return {
      name: rules[rule][0],
      documentation: rules[rule][1],
      arguments: given.map((numbers) => numbers.map((number) => terms[number]).join(" ↦ ")),
      conclusion: terms[conclusion],
      hypotheses: written(hypotheses),
      count,
      premises,
      came: written(came),
      went: written(went),
      changes,
    };
  }
}
