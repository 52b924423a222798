// Chooses the view from the address, and refreshes it.

import { loadOverview, loadSeries, report } from "./data.js";
import { byId, colour } from "./dom.js";
import { setTimeZone } from "./format.js";
import { drawFront, drawList } from "./overview.js";
import { drawSeries } from "./series.js";

const REFRESH_MILLIS = 2000;

const drawn = {};
let plots = [];
let recentOnly = false;
let round = 0;
let timer;

/** Redraws a part only when its data have changed, which keeps focus and scrolling. */
function ifChanged(part, data, draw) {
  const text = JSON.stringify(data);
  if (drawn[part] !== text) {
    drawn[part] = text;
    draw();
  }
}

function setStatus(text, kind) {
  byId("status").textContent = text;
  byId("status").className = kind;
}

function toggleRecent() {
  recentOnly = !recentOnly;
  refresh();
}

async function refresh() {
  const mine = ++round;
  clearTimeout(timer);
  try {
    const route = new URLSearchParams(location.hash.slice(1));
    const overview = await loadOverview(byId("search").value);
    const data = route.has("series") ? await loadSeries(route) : null;
    if (mine !== round) return;
    setTimeZone(overview.zone);
    document.title = overview.model + " · Betastream";
    byId("model").textContent = overview.model;
    byId("formula").textContent = overview.formula;
    ifChanged(
      "list",
      [overview.series, overview.matching, overview.complete, route.get("series")],
      () => drawList(overview, route.get("series")),
    );
    ifChanged(
      "view",
      [
        data ?? [overview.total, overview.alertCount, overview.rejections],
        recentOnly,
        innerWidth,
        colour("page"),
      ],
      () => {
        const scrolled = scrollY;
        plots.splice(0).forEach((plot) => plot.destroy());
        if (data) plots = drawSeries(overview, data, recentOnly, toggleRecent);
        else drawFront(overview);
        scrollTo(0, scrolled);
      },
    );
    setStatus(report ? "Report" : "Live", report ? "" : "live");
  } catch (error) {
    setStatus("Retrying: " + error.message, "lost");
  }
  if (!report && mine === round && !document.hidden) timer = setTimeout(refresh, REFRESH_MILLIS);
}

let pending;
const refreshSoon = () => {
  clearTimeout(pending);
  pending = setTimeout(refresh, 150);
};
byId("search").oninput = refreshSoon;
addEventListener("resize", refreshSoon);
addEventListener("hashchange", () => {
  scrollTo(0, 0);
  refresh();
});
document.addEventListener("visibilitychange", refreshSoon);
matchMedia("(prefers-color-scheme: dark)").addEventListener("change", refreshSoon);
refresh();
