// Text only ever enters the page as text nodes.

function filled(node, attributes, children) {
  for (const [name, value] of Object.entries(attributes)) {
    if (name.startsWith("on")) node.addEventListener(name.slice(2), value);
    else if (value !== false && value != null) node.setAttribute(name, value);
  }
  node.append(...nodes(children));
  return node;
}

export const nodes = (children) => [children].flat(Infinity).filter((child) => child);
export const element = (tag, attributes = {}, ...children) => filled(document.createElement(tag), attributes, children);
export const shape = (tag, attributes = {}, ...children) =>
  filled(document.createElementNS("http://www.w3.org/2000/svg", tag), attributes, children);

// `key` lets the button keep the focus when the answer is built anew.
export const button = (key, onclick, text, attributes = {}) => element("button", { type: "button", "data-key": key, onclick, ...attributes }, text);
export const hint = (text) => element("p", { class: "hint" }, text);
