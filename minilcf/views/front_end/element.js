// An explorer that carries all its steps. Until it is mounted, the element shows its own content.

class ExplorerElement extends HTMLElement {
  connectedCallback() {
    this.mounting ??= this.unpack().then((data) => mount(this, data, null));
  }

  unpack() {
    const text = atob(this.dataset.proof);
    const bytes = new Uint8Array(text.length).map((_, at) => text.charCodeAt(at));
    const stream = new Blob([bytes]).stream().pipeThrough(new DecompressionStream("gzip"));
    return new Response(stream).json();
  }
}

if (!customElements.get("minilcf-explorer")) {
  customElements.define("minilcf-explorer", ExplorerElement);
}
