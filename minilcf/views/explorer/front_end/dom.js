// Building elements. Text from a proof is only ever set as text.

// Make an element. `tag` is its name and classes, as in "div.row". Empty children are left out.
function h(tag, properties, ...children) {
  const [name, ...classes] = tag.split(".");
  const element = Object.assign(document.createElement(name), properties);
  element.classList.add(...classes);
  element.append(...children.flat(Infinity).filter((child) => child || child === 0));
  return element;
}

// Run an action that may remove the focused element. The nearest one around it then gets the focus.
function keepingFocus(element, action) {
  const [root, around] = [element.getRootNode(), []];
  for (let outer = root.activeElement; outer; outer = outer.parentElement) around.push(outer);
  action();
  if (root.activeElement?.checkVisibility()) return;
  const heir = around.find((outer) => outer.checkVisibility());
  if (heir && heir.tabIndex < 0) heir.tabIndex = -1;
  heir?.focus({ preventScroll: true });
}

// A button whose click does not also count for the row or the node around it.
function button(tag, text, title, action) {
  const onclick = (event) => {
    event.stopPropagation();
    keepingFocus(event.currentTarget, () => action(event));
  };
  return h(`button.${tag}`, { title, onclick }, text);
}

const number = (count) => count.toLocaleString("en");
const counted = (count, noun) => `${number(count)} ${noun}${count === 1 ? "" : "s"}`;
const between = (separator, items) => items.flatMap((item, at) => (at ? [separator, item] : [item]));
const natural = new Intl.Collator("en", { numeric: true }).compare;
