// The explorer: the theorem, a search box, and a tab for each view of its proof.

// Decode the data that page.py packed: JSON, compressed and in Base64.
async function unpack(packed) {
  const text = atob(packed);
  const bytes = new Uint8Array(text.length).map((_, at) => text.charCodeAt(at));
  const stream = new Blob([bytes]).stream().pipeThrough(new DecompressionStream("gzip"));
  return new Response(stream).json();
}

// Build the explorer inside `host`. A view has an `element`, and may have a method `shown`.
function mount(host, data) {
  const [terms, steps] = [new Terms(data), new Steps(data.steps, data.opened)];
  const sequents = new Sequents(terms, steps, data);
  const proved = steps.inferences.length > 0;
  const stepper = proved && new Stepper(sequents, data.opened);
  const markup = (html) => ({ element: h("div.listing", { innerHTML: html }) });
  const views = new Map();

  function go(id) {
    choose("Steps");
    stepper.go(id);
  }

  if (data.rejection) views.set("Rejection", { element: h("div.listing.rejection", { innerHTML: data.rejection }) });
  if (data.why) views.set("Why", whyView(data.why, terms));
  if (data.deduction) views.set("Deduction", markup(data.deduction));
  if (proved) {
    if (!data.rejection) views.set("Overview", { element: overview(data, sequents, go) });
    views.set("Steps", { element: stepper.element, shown: () => stepper.select(stepper.current) });
    views.set("Tree", new TreeView(sequents, go));
    const resolution = sequents.resolutionGraph();
    if (resolution) views.set("Resolution", new GraphView(resolution, steps, go));
  }
  for (const [name, graph] of data.graphs) {
    if (graph.roots.length) views.set(name, new GraphView(listedGraph(graph, terms, steps), steps, go));
  }
  for (const [name, html] of data.tabs) views.set(name, markup(html));
  const tabs = [...views.keys()].map((name) => h("button.tab", { role: "tab", onclick: () => choose(name) }, name));
  const search = new Search(sequents, go);
  views.set("Search", search);

  function choose(chosen) {
    for (const [name, { element }] of views) element.hidden = name !== chosen;
    for (const tab of tabs) tab.ariaSelected = tab.textContent === chosen;
    views.get(chosen).shown?.(); // a view can measure itself only once it is visible
  }

  const box = h("input.search", { type: "search", placeholder: "variable, #clause or rule", ariaLabel: "Search" });
  box.onkeydown = (event) => {
    event.stopPropagation();
    if (event.key !== "Enter" || !box.value.trim()) return;
    search.run(box.value);
    choose("Search");
  };
  const clauses = h("input.clauses", { type: "checkbox", checked: terms.asClauses });
  clauses.onchange = () => {
    terms.asClauses = clauses.checked;
    stepper.select(stepper.current);
  };
  const title = "The kernel keeps the clause a ∨ ¬b as the sequent ¬a, b ⊢ ⊥";
  if (clauses.checked) stepper.element.firstChild.append(h("label.faint", { title }, clauses, " clauses"));
  const statement = data.rejection
    ? h("b.rejected", {}, "The certificate does not prove the formula")
    : data.statement
      ? h("span.theorem", { innerHTML: data.statement })
      : sequents.show(steps.inferences.at(-1), { most: 8 });
  const size = h("span.total.faint", {}, counted(steps.inferences.length, "inference"));
  host.dataset.lmSuppressShortcuts = "true"; // JupyterLab would take the arrow keys
  host.attachShadow({ mode: "open" }).append(
    h("style", {}, data.style),
    h(
      "div.explorer",
      {},
      h("div.statement", {}, statement),
      data.warnings.map((text) => h("p.warning", { role: "note" }, text)),
      h("div.tabs", { role: "tablist" }, tabs, proved && [size, box]),
      [...views.values()].map(({ element }) => element),
    ),
  );
  if (data.at !== null) stepper.reveal(data.at);
  choose(data.at === null ? tabs[0].textContent : "Steps");
}
