// Draws the view of one series.

import { alertCard } from "./alerts.js";
import { coefficientChart, responseChart } from "./charts.js";
import { report } from "./data.js";
import { byId, element } from "./dom.js";
import { formatNumber, formatTime } from "./format.js";
import { siteMap, sitePicker } from "./map.js";

const MOST_CHARTS = 60;
const RECENT = 100;

function chartCard(title, key) {
  return element(
    "section",
    { class: "card" },
    element(
      "div",
      { class: "title" },
      element("h2", {}, title),
      element("span", { class: "figure faint" }),
    ),
    key,
  );
}

/** Returns the plots, which the caller destroys before it draws again. */
export function drawSeries(overview, data, recentOnly, toggleRecent) {
  const { forecast, sites } = data;
  const points = recentOnly ? data.points.slice(-RECENT) : data.points;
  const zoom = element("button", { "aria-pressed": recentOnly }, `Last ${RECENT}`);
  zoom.onclick = toggleRecent;
  const last = points.at(-1);
  const title = element(
    "div",
    { class: "title" },
    element("h1", {}, data.series),
    sites ? sitePicker(data) : null,
    last
      ? element(
          "span",
          { class: "faint" },
          `${formatTime(points[0])} to ${formatTime(last)}` +
            (forecast?.spectralRadius == null
              ? ""
              : ` · spectral radius ${formatNumber(forecast.spectralRadius, 3)}`),
        )
      : null,
    data.points.length > RECENT ? zoom : null,
  );
  if (!last) {
    byId("view").replaceChildren(
      title,
      element(
        "p",
        { class: "faint" },
        report ? "The report has charts for its first series and sites only." : "No estimates yet.",
      ),
    );
    return [];
  }
  const own = data.alerts.filter((alert) => alert.site == null || alert.site === data.site);
  const swatch = (name, label) =>
    element("i", {}, element("span", { style: `color: var(--${name})` }, "● "), label);
  const response = points.some((point) => point.observed != null)
    ? chartCard(
        overview.response,
        element(
          "div",
          { class: "key" },
          swatch("seen", "observed"),
          swatch("line", "predicted, 95%"),
          forecast ? swatch("ahead", `forecast, ${formatNumber(100 * overview.level)}%`) : null,
          own.length ? swatch("alarm", "change began") : null,
        ),
      )
    : null;
  const map = sites?.some((each) => each.x != null) ? siteMap(data) : null;
  const names = Object.keys(last.coefficients);
  const cards = names.slice(0, MOST_CHARTS).map((name) => chartCard(name));
  byId("view").replaceChildren(
    ...[
      title,
      map && response ? element("div", { class: "beside" }, map, response) : (response ?? map),
      own.length ? alertCard(own.toReversed()) : null,
      element("div", { class: "grid" }, cards),
      names.length > MOST_CHARTS
        ? element(
            "p",
            { class: "faint" },
            `The first ${MOST_CHARTS} of ${names.length} coefficients.`,
          )
        : null,
    ].filter(Boolean),
  );
  const plots = cards.map((each, i) => coefficientChart(each, points, names[i], own));
  if (response) plots.push(responseChart(response, points, forecast, own));
  return plots;
}
