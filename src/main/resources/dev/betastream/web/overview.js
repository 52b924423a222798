// Draws the list of series and the front page.

import { alertCard } from "./alerts.js";
import { byId, card, element, link } from "./dom.js";
import { counted } from "./format.js";

export function drawList(overview, chosen) {
  byId("count").textContent =
    counted(overview.matching, "series", "series") +
    (overview.matching > overview.series.length
      ? `, the first ${overview.series.length} shown`
      : "") +
    (overview.complete ? "" : " so far");
  byId("list").replaceChildren(
    ...overview.series.map(({ name, alerts }) =>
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

export function drawFront(overview) {
  const reasons = Object.entries(overview.rejections);
  const tile = (count, label) =>
    element(
      "div",
      { class: "card" },
      element("b", {}, count.toLocaleString("en")),
      element("span", { class: "faint" }, label),
    );
  byId("view").replaceChildren(
    element(
      "div",
      { class: "tiles" },
      tile(overview.total, "series"),
      tile(overview.alertCount, "alerts"),
      tile(
        reasons.reduce((sum, [, count]) => sum + count, 0),
        "rejected",
      ),
    ),
    alertCard(overview.alerts),
    card(
      "Rejected records",
      element(
        "p",
        { class: "faint" },
        reasons.map(([reason, count]) => `${count.toLocaleString("en")} ${reason}`).join(" · ") ||
          "None.",
      ),
      element(
        "ul",
        { class: "feed" },
        overview.rejected.map((each) =>
          element(
            "li",
            {},
            element(
              "div",
              {},
              element("span", { class: "faint" }, each.series ?? "–"),
              element("span", { class: "badge mild" }, each.reason),
              element("span", {}, each.message),
            ),
          ),
        ),
      ),
    ),
  );
}
