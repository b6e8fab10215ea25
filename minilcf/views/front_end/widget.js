// An explorer that asks widget.py for the steps that it shows.

function render({ model, el }) {
  const waiting = new Map();
  model.on("msg:custom", ({ ticket, batch }) => {
    waiting.get(ticket)?.(batch);
    waiting.delete(ticket);
  });
  const fetchRows = (ids) =>
    new Promise((resolve) => {
      const ticket = String(Math.random()); // other views of the widget hear the answer too
      waiting.set(ticket, resolve);
      model.send({ ticket, ids });
    });
  mount(el.appendChild(h("div")), JSON.parse(model.get("proof")), fetchRows);
}

export default { render };
