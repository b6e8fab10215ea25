// An explorer that carries all its steps. Until it is mounted, the element shows its own content.

class ExplorerElement extends HTMLElement {
  connectedCallback() {
    this.mounting ??= unpack(this.dataset.proof).then((data) => mount(this, data));
  }
}

if (!customElements.get("minilcf-explorer")) {
  customElements.define("minilcf-explorer", ExplorerElement);
}
