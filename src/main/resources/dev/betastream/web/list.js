// Draws the list of series.

import { byId, element, link } from "./dom.js";
import { counted } from "./format.js";

export function drawList(list, chosen) {
  byId("count").textContent =
    counted(list.matching, "series", "series") +
    (list.matching > list.series.length ? `, the first ${list.series.length} shown` : "") +
    (list.complete ? "" : ", of those that fit in memory");
  byId("list").replaceChildren(
    ...list.series.map(({ name, alerts }) =>
      element(
        "li",
        {},
        element(
          "a",
          { href: link(name), title: name, "aria-current": name === chosen },
          element("span", {}, name),
          alerts
            ? element("span", { class: "badge", title: counted(alerts, "alert") }, String(alerts))
            : null,
        ),
      ),
    ),
  );
}
