// An explorer whose data comes from widget.py.

async function render({ model, el }) {
  mount(el.appendChild(h("div")), await unpack(model.get("proof")));
}

export default { render };
