// Lists alerts.

import { element, link, picker } from "./dom.js";
import { formatTime } from "./format.js";

const MILD = ["outlier", "change-ended", "level-recovery", "silence-ended"];

export function badge(kind) {
  return element("span", { class: MILD.includes(kind) ? "badge mild" : "badge" }, kind);
}

/** A menu of the kinds among some alerts, where there are several. */
export function kindPicker(alerts, chosen, onChoose) {
  const kinds = [...new Set(alerts.map((alert) => alert.kind))].sort();
  return kinds.length < 2
    ? null
    : picker(
        "Kind of alert",
        [["", "all kinds"], ...kinds.map((kind) => [kind, kind])],
        chosen,
        onChoose,
      );
}

export function alertCard(title, alerts, control) {
  const line = (alert) =>
    element(
      "li",
      {},
      element(
        "a",
        { href: link(alert.series, alert.site) },
        element("time", {}, formatTime(alert)),
        badge(alert.kind),
        element("span", {}, alert.message),
      ),
    );
  return element(
    "section",
    { class: "card" },
    element("div", { class: "title" }, element("h2", {}, title), control),
    alerts.length === 0
      ? element("p", { class: "faint" }, "None.")
      : element("ul", { class: "feed scrolls", id: "alerts" }, alerts.map(line)),
  );
}
