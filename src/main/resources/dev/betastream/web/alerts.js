// Lists alerts.

import { card, element, link } from "./dom.js";
import { formatTime } from "./format.js";

export function alertCard(alerts) {
  return card(
    "Alerts",
    alerts.length === 0
      ? element("p", { class: "faint" }, "None.")
      : element(
          "ul",
          { class: "feed", id: "alerts" },
          alerts.map((alert) =>
            element(
              "li",
              {},
              element(
                "a",
                { href: link(alert.series, alert.site) },
                element("time", {}, formatTime(alert)),
                element(
                  "span",
                  {
                    class: ["outlier", "level-recovery"].includes(alert.kind)
                      ? "badge mild"
                      : "badge",
                  },
                  alert.kind,
                ),
                element("span", {}, alert.message),
              ),
            ),
          ),
        ),
  );
}
