// Builds and finds the page's elements.

export const byId = (id) => document.getElementById(id);

/** An element. Children that are strings become text, so users' text is never markup. */
export function element(tag, attributes, ...children) {
  const node = ["svg", "circle", "text", "title"].includes(tag)
    ? document.createElementNS("http://www.w3.org/2000/svg", tag)
    : document.createElement(tag);
  Object.entries(attributes).forEach(([name, value]) => node.setAttribute(name, value));
  node.append(...children.flat().filter((child) => child != null));
  return node;
}

export function card(title, ...content) {
  return element("section", { class: "card" }, element("h2", {}, title), ...content);
}

/** A colour of the style sheet, for drawing on a canvas. */
export function colour(name) {
  return getComputedStyle(document.documentElement)
    .getPropertyValue("--" + name)
    .trim();
}

/** The address of a series' view. */
export function link(series, site) {
  return "#" + new URLSearchParams(site == null ? { series } : { series, site });
}
