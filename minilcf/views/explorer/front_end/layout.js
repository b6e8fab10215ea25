// Layered layout of a graph. drawing/layout.py does the same for still pictures. The page needs its
// own, since it lays out again at each click, with measured sizes and no Python to ask.

const GAP = 16; // between neighbours in a row

// Map each node that the roots reach to its row, counted from the bottom: one above its highest
// target. An edge that closes a cycle does not count.
function rank(roots, sources) {
  const [finished, ranks] = [new Map(), new Map()];
  const visit = (key) => {
    if (ranks.has(key)) return;
    ranks.set(key, 0);
    sources(key).forEach(visit);
    finished.set(key, finished.size);
  };
  roots.forEach(visit);
  for (const key of [...finished.keys()].reverse()) {
    for (const source of sources(key)) {
      if (finished.get(source) >= finished.get(key)) continue;
      ranks.set(source, Math.max(ranks.get(source), ranks.get(key) + 1));
    }
  }
  return ranks;
}

// Give each node of a row the nearest `x` to what it wants. Nodes that touch move as one.
function spread(nodes) {
  const runs = [];
  let offset = 0;
  for (const node of nodes) {
    node.offset = offset + node.width / 2;
    offset += node.width + GAP;
    runs.push({ nodes: [node], sum: node.wanted - node.offset });
    const start = (run) => run.sum / run.nodes.length;
    while (runs.length > 1 && start(runs.at(-2)) > start(runs.at(-1))) {
      const run = runs.pop();
      runs.at(-1).nodes.push(...run.nodes);
      runs.at(-1).sum += run.sum;
    }
  }
  for (const run of runs) for (const node of run.nodes) node.x = run.sum / run.nodes.length + node.offset;
}
