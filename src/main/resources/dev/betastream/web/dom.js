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

export function table(id, headings, rows) {
  const row = (tag, cells) =>
    element(
      "tr",
      {},
      cells.map((cell) => element(tag, {}, cell)),
    );
  return element(
    "table",
    { id },
    element("thead", {}, row("th", headings)),
    element(
      "tbody",
      {},
      rows.map((cells) => row("td", cells)),
    ),
  );
}

/** A menu of values, each with its label. It gives up the focus once one is chosen, so that the view is drawn again. */
export function picker(label, options, chosen, onChoose) {
  const menu = element(
    "select",
    { "aria-label": label },
    options.map(([value, text]) => element("option", { value }, text)),
  );
  menu.value = chosen;
  menu.onchange = () => {
    menu.blur();
    onChoose(menu.value);
  };
  return menu;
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
