// The page is built only through these, which put strings into text nodes. Its policy forbids every way to parse markup.

export const byId = (id) => document.getElementById(id);

/** Makes an element. An attribute that starts with "on" is a listener, and one that starts with "--" a style variable. */
export const element = (tag, attributes, ...children) => fill(document.createElement(tag), attributes, children);

export const shape = (tag, attributes, ...children) =>
  fill(document.createElementNS("http://www.w3.org/2000/svg", tag), attributes, children);

/** Holds other people's text, whose direction then cannot spill over into ours. */
export const isolated = (...children) => element("bdi", {}, ...children);

export const note = (text) => element("p", { class: "note" }, text);

function fill(node, attributes, children) {
  for (const [name, value] of Object.entries(attributes)) {
    if (name.startsWith("on")) {
      node.addEventListener(name.slice(2), value);
    } else if (name.startsWith("--")) {
      node.style.setProperty(name, value);
    } else {
      node.setAttribute(name, value);
    }
  }
  node.append(...children.flat(Infinity).filter((child) => child !== null && child !== false));
  return node;
}

const drawn = new WeakMap();

/** Redraws only when the data has changed, so that a poll does not take away the focus, a selection or a tooltip. */
export function drawIfChanged(node, data, draw) {
  const key = JSON.stringify(data);
  if (drawn.get(node) !== key) {
    drawn.set(node, key);
    node.replaceChildren(...[draw()].flat().filter(Boolean));
  }
}
