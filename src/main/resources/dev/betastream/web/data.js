// Gets the views' data, from the service or from the report that holds them.

import { byId } from "./dom.js";

/** A report's data; null on a live page. */
export const report = JSON.parse(byId("data").textContent);

async function fetched(path, query) {
  const response = await fetch(path + "?" + query);
  if (!response.ok) throw new Error((await response.json()).error);
  return response.json();
}

export function loadOverview(search) {
  if (!report) return fetched("page/overview", new URLSearchParams({ search }));
  const series = report.overview.series.filter((each) =>
    each.name.toLowerCase().includes(search.toLowerCase()),
  );
  return {
    ...report.overview,
    series: series.slice(0, 200),
    matching: search ? series.length : report.overview.total,
  };
}

export function loadSeries(route) {
  if (!report) return fetched("page/series", route);
  const found = report.series.find(
    (each) =>
      each.series === route.get("series") &&
      (!route.has("site") || each.site === route.get("site")),
  );
  return found ?? { series: route.get("series"), points: [], alerts: [] };
}
