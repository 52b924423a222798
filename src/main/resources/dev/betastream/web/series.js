// Draws the view of one series.

import { alertCard, kindPicker } from "./alerts.js";
import { coefficientChart, responseChart } from "./charts.js";
import { report } from "./data.js";
import { byId, card, element, table } from "./dom.js";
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

/** A panel's forecasts, which are by unit: the next step, and the last of the horizon. */
function unitCard({ response, forecasts }, level) {
  const row = (unit, each) => [
    unit,
    formatTime(each),
    formatNumber(each.mean),
    `${formatNumber(each.lower)} to ${formatNumber(each.upper)}`,
  ];
  const rows = forecasts.flatMap(({ unit, horizons }) =>
    [...new Set([horizons[0], horizons.at(-1)])].map((each) =>
      row(unit, { ...each, step: "+" + each.ahead }),
    ),
  );
  return card(
    `Forecasts of ${response}`,
    element(
      "div",
      { class: "scrolls" },
      table(
        "forecasts",
        ["unit", "for", "forecast", `${formatNumber(100 * level)}% interval`],
        rows,
      ),
    ),
  );
}

/** Returns the plots, which the caller destroys before it draws again. */
export function drawSeries(about, data, { recentOnly, kind }, choose) {
  const { sites } = data;
  const byUnit = data.forecasts.some((each) => each.unit != null);
  const forecast = byUnit ? null : data.forecasts[0];
  const points = recentOnly ? data.points.slice(-RECENT) : data.points;
  const zoom = element("button", { "aria-pressed": recentOnly }, `Last ${RECENT}`);
  zoom.onclick = () => choose({ recentOnly: !recentOnly });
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
            (data.complete ? "" : " · reading earlier results") +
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
        report
          ? "The report has charts for its first series and sites only."
          : data.complete
            ? "No estimates yet."
            : "Reading the results…",
      ),
    );
    return [];
  }
  const all = data.alerts.filter((alert) => alert.site == null || alert.site === data.site);
  const shownKind = all.some((alert) => alert.kind === kind) ? kind : "";
  const own = all.filter((alert) => !shownKind || alert.kind === shownKind);
  const swatch = (name, label) =>
    element("i", {}, element("span", { style: `color: var(--${name})` }, "● "), label);
  const response = points.some((point) => point.observed != null)
    ? chartCard(
        data.response,
        element(
          "div",
          { class: "key" },
          swatch("seen", "observed"),
          swatch("line", "predicted, 95%"),
          forecast ? swatch("ahead", `forecast, ${formatNumber(100 * about.level)}%`) : null,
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
      byUnit ? unitCard(data, about.level) : null,
      all.length
        ? alertCard(
            "Alerts",
            own.toReversed(),
            kindPicker(all, shownKind, (value) => choose({ kind: value })),
          )
        : null,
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
