// A window on a picture that may be larger than the screen: fit, zoom and pan.

const LEGIBLE = 0.72; // a picture opens with as much as fits at this scale

class Viewport {
  constructor(caption) {
    [this.x, this.y, this.scale] = [0, 0, 1];
    this.content = h("div.content");
    this.window = h("div.window", { tabIndex: 0, ariaLabel: "Picture" }, this.content);
    const controls = h(
      "div.controls",
      {},
      button("zoom-in", "+", "Zoom in (+)", () => this.zoom(1.25)),
      button("zoom-out", "−", "Zoom out (-)", () => this.zoom(0.8)),
      button("fit", "Fit", "Show the whole picture (0)", () => this.fit()),
      h("span.faint", {}, "Drag to move. Ctrl and the wheel zoom. Click a folded node to unfold it."),
    );
    this.element = h("div.picture", {}, controls, this.window, h("div.caption.faint", {}, caption));
    this.window.addEventListener("wheel", (event) => this.wheeled(event), { passive: false });
    this.window.onpointerdown = (event) => this.drag(event);
    this.window.onkeydown = (event) => this.pressed(event);
    this.window.onscroll = () => this.window.scrollTo(0, 0); // undo the scrolling that focus causes
  }

  // Return the scale at which the whole picture fits the window, at most 1.
  fitting() {
    const { clientWidth, clientHeight } = this.window;
    const { offsetWidth, offsetHeight } = this.content;
    return Math.min(1, (clientWidth - 24) / offsetWidth, (clientHeight - 24) / offsetHeight);
  }

  fit() {
    this.scale = this.fitting();
    this.x = (this.window.clientWidth - this.content.offsetWidth * this.scale) / 2;
    this.y = (this.window.clientHeight - this.content.offsetHeight * this.scale) / 2;
    this.move(0, 0);
  }

  move(dx, dy) {
    this.x += dx;
    this.y += dy;
    this.content.style.transform = `translate(${this.x}px, ${this.y}px) scale(${this.scale})`;
  }

  zoom(factor, x = this.window.clientWidth / 2, y = this.window.clientHeight / 2) {
    factor = Math.min(Math.max(this.scale * factor, 0.02), 4) / this.scale;
    this.scale *= factor;
    this.move((this.x - x) * (factor - 1), (this.y - y) * (factor - 1));
  }

  // Change the picture so that the element which `find` gives stays where it is on the screen.
  keeping(find, change) {
    const before = find().getBoundingClientRect();
    change();
    const after = find().getBoundingClientRect();
    this.move(before.x + before.width / 2 - after.x - after.width / 2, before.bottom - after.bottom);
  }

  wheeled(event) {
    if (!event.ctrlKey && !this.window.matches(":focus-within")) return; // the page scrolls
    event.preventDefault();
    const { x, y } = this.window.getBoundingClientRect();
    this.zoom(Math.exp(-event.deltaY / 400), event.clientX - x, event.clientY - y);
  }

  drag(start) {
    let [last, dragged] = [start, false];
    this.window.onpointermove = (event) => {
      if (!event.buttons) return;
      dragged ||= Math.hypot(event.clientX - start.clientX, event.clientY - start.clientY) > 4;
      if (!dragged) return;
      this.window.setPointerCapture(event.pointerId); // so that the release clicks no node
      this.move(event.clientX - last.clientX, event.clientY - last.clientY);
      last = event;
    };
    this.window.onpointerup = () => (this.window.onpointermove = null);
  }

  pressed(event) {
    const moves = { ArrowLeft: [60, 0], ArrowRight: [-60, 0], ArrowUp: [0, 60], ArrowDown: [0, -60] };
    const zooms = { "+": 1.25, "=": 1.25, "-": 0.8 };
    if (event.ctrlKey || event.metaKey) return;
    if (moves[event.key]) this.move(...moves[event.key]);
    else if (zooms[event.key]) this.zoom(zooms[event.key]);
    else if (event.key === "0") this.fit();
    else return;
    event.preventDefault();
    event.stopPropagation();
  }
}
