// The tab Overview: a proof's phases, their sizes, and the theorem that each hands on.

const CHAPTERS = 14;

// Return the steps to list: the outermost phases, or if there are none, the largest closed steps.
function chapters(steps) {
  const phases = [...steps.kinds.matchAll(/p/g)].map(({ index }) => index);
  const outermost = phases.filter((id) => !steps.enclosing(id).some((group) => steps.kinds[group] === "p"));
  const closed = steps.visible.filter((id) => !steps.opened.has(id) && id >= steps.givens);
  const chosen = (outermost.length ? outermost : closed).sort((a, b) => steps.size(b) - steps.size(a) || b - a);
  return chosen.slice(0, CHAPTERS).sort((a, b) => a - b);
}

function overview(data, sequents, go) {
  const { steps } = sequents;
  const total = steps.inferences.length;
  const lastUse = new Int32Array(steps.spans.length);
  for (const id of steps.inferences) for (const premise of steps.used(id)) lastUse[premise] = id;

  function chapter(id, place) {
    const inside = steps.inferences.slice(steps.before[id], steps.before[steps.end(id) + 1]);
    const handed = inside.filter((i) => lastUse[i] > steps.end(id) && !steps.inLemma(i));
    const last = steps.end(id) === steps.inferences.at(-1);
    const others = last || handed.length < 2 ? "" : `, and ${counted(handed.length - 1, "more theorem")}`;
    const resolutions = steps.rule.slice(id, steps.end(id)).filter((k) => k === steps.special.resolution);
    const clauses = resolutions.length ? `, for ${counted(resolutions.length, "clause")}` : "";
    const share = h("div.share", {}, h("div"));
    share.firstChild.style.width = `${Math.max(0.5, (100 * steps.size(id)) / total)}%`;
    return h(
      "div.chapter",
      {},
      h("div.heading", {}, button("link.title", `${place + 1}. ${steps.name(id)}`, "Go to its steps", () => go(id)),
        h("span.faint", {}, counted(steps.size(id), "inference") + clauses), share),
      h("div", {}, steps.help(id).split("\n\n")[0]),
      h("div.line.hands", {}, h("span.faint", {}, last ? "It proves" : "It hands on"),
        sequents.show(last ? id : (handed.at(-1) ?? id), { most: 8 }), h("span.faint", {}, others)),
    );
  }

  const told = chapters(steps);
  const rest = total - told.reduce((sum, id) => sum + steps.size(id), 0);
  const outside = data.outside.map(([name, seconds]) => `${name} (${number(Math.ceil(1000 * seconds))} ms)`);
  return h(
    "div.overview",
    {},
    data.inputs.map((text) => h("div.faint", {}, text)),
    data.atoms.some(([text]) => text.startsWith("["))
      ? h("p.faint", {}, "In the clauses that encode the circuit, the variable [g] stands for the gate g, and [¬g] for its negation.")
      : null,
    outside.length ? h("p", {}, h("b", {}, "Outside the kernel: "), `${outside.join(", ")}.`) : null,
    told.map(chapter),
    rest ? h("p.faint", {}, `Other steps take ${counted(rest, "inference")}.`) : null,
  );
}
