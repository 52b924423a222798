// Gets the views' data, from the service or from the report that holds them.

import { byId } from "./dom.js";

const LISTED = 200;
const ROWS = 50;

/** A report's data; null on a live page. */
export const report = JSON.parse(byId("data").textContent);

async function fetched(path, query) {
  const response = await fetch(path + "?" + new URLSearchParams(query));
  if (!response.ok) throw new Error((await response.json()).error);
  return response.json();
}

const contains = (name, search) => name.toLowerCase().includes(search.toLowerCase());

export function loadAbout() {
  return report ? report.about : fetched("page/about", {});
}

export function loadList(search) {
  if (!report) return fetched("api/series", { search });
  const series = report.list.series.filter((each) => contains(each.name, search));
  return {
    ...report.list,
    series: series.slice(0, LISTED),
    matching: search ? series.length : report.list.total,
  };
}

export function loadFront(query) {
  if (!report) return fetched("page/front", query);
  const front = report.fronts.find((each) => each.term === query.term) ?? report.fronts[0];
  const rows = front.rows.filter((row) =>
    contains(row.series + " " + (row.site ?? ""), query.search),
  );
  const sign = { value: 1, "-value": -1 }[query.sort];
  if (sign)
    rows.sort((a, b) => (a.value == null) - (b.value == null) || sign * (a.value - b.value));
  return {
    ...front,
    terms: report.fronts.map((each) => each.term),
    rows: rows.slice(0, ROWS),
    total: rows.length,
  };
}

export function loadSeries(route) {
  if (!report) return fetched("page/series", route);
  const found = report.series.find(
    (each) =>
      each.series === route.get("series") &&
      (!route.has("site") || each.site === route.get("site")),
  );
  return (
    found ?? { series: route.get("series"), points: [], alerts: [], forecasts: [], complete: true }
  );
}
