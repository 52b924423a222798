// Draws one coefficient across all series: as a histogram, and as a table.

import { report } from "./data.js";
import { element, link, picker, table } from "./dom.js";
import { formatNumber, formatTime, subject } from "./format.js";

export function histogramCard({ term, low, high, median, counts }, isChosen, onChoose) {
  const most = Math.max(...counts);
  const bar = (count) =>
    element("i", {
      style: `height: ${count ? Math.max(3, (100 * count) / most) : 0}%`,
      title: count,
    });
  const button = element(
    "button",
    { class: "card histogram", "aria-pressed": isChosen },
    element(
      "span",
      { class: "title" },
      element("b", {}, term),
      element("span", { class: "faint" }, "median " + formatNumber(median, 3)),
    ),
    element("span", { class: "bars" }, counts.map(bar)),
    element(
      "span",
      { class: "title key" },
      element("span", {}, formatNumber(low, 3)),
      element("span", {}, formatNumber(high, 3)),
    ),
  );
  button.onclick = onChoose;
  return button;
}

export function coefficientCard({ term, terms, rows, total }, { sort, search }, choose) {
  const sorter = (label, next) => {
    const button = element("button", {}, label);
    button.onclick = () => choose({ sort: next });
    return button;
  };
  const download = "api/coefficients?" + new URLSearchParams({ term, sort, search, format: "csv" });
  const row = (each) => [
    element("a", { href: link(each.series, each.site) }, subject(each)),
    formatNumber(each.value),
    formatNumber(each.stdError, 2),
    formatTime(each),
  ];
  return element(
    "section",
    { class: "card" },
    element(
      "div",
      { class: "title" },
      element("h2", {}, "Every series"),
      term == null
        ? null
        : picker(
            "Coefficient",
            terms.map((each) => [each, each]),
            term,
            (value) => choose({ term: value }),
          ),
      element("span", { class: "faint" }, `${rows.length} of ${total.toLocaleString("en")}`),
      report || term == null ? null : element("a", { href: download, class: "download" }, "CSV"),
    ),
    element(
      "div",
      { class: "scrolls" },
      table(
        "coefficients",
        [
          sorter(sort === "series" ? "series ↑" : "series", "series"),
          sorter(
            "value" + ({ value: " ↑", "-value": " ↓" }[sort] ?? ""),
            sort === "value" ? "-value" : "value",
          ),
          "±",
          "at",
        ],
        rows.map(row),
      ),
    ),
  );
}
