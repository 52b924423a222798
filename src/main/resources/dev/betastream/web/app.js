// Chooses the view from the address, and refreshes it.

import { loadAbout, loadFront, loadList, loadSeries, report } from "./data.js";
import { byId, colour, element } from "./dom.js";
import { drawFront } from "./fleet.js";
import { setTimeZone } from "./format.js";
import { drawList } from "./list.js";
import { drawSeries } from "./series.js";

const REFRESH_MILLIS = 2000;

/** What the user has chosen within the views. */
const choices = { recentOnly: false, kind: "", term: "", sort: "value" };

const drawn = {};
let about;
let plots = [];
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

function choose(changes) {
  Object.assign(choices, changes);
  refresh();
}

function drawView(data, draw) {
  // Drawing again would close a menu that is open.
  if (document.activeElement.matches("main select")) return;
  ifChanged("view", [data, choices, innerWidth, colour("page")], () => {
    const scrolled = scrollY;
    const lists = () => [...document.querySelectorAll(".scrolls")];
    const within = lists().map((list) => list.scrollTop);
    plots.splice(0).forEach((plot) => plot.destroy());
    plots = draw(about, data, { ...choices, search: byId("search").value }, choose) ?? [];
    scrollTo(0, scrolled);
    lists().forEach((list, i) => list.scrollTo(0, within[i] ?? 0));
  });
}

async function refresh() {
  const mine = ++round;
  clearTimeout(timer);
  const route = new URLSearchParams(location.hash.slice(1));
  const search = byId("search").value;
  const ifCurrent = async (loading, draw) => {
    const data = await loading;
    if (mine === round) draw(data);
  };
  try {
    about ??= await loadAbout();
    setTimeZone(about.zone);
    document.title = about.model + " · Betastream";
    byId("model").textContent = about.model;
    byId("formula").textContent = about.formula;
    await Promise.all([
      ifCurrent(loadList(search), (list) =>
        ifChanged("list", [list, route.get("series")], () => drawList(list, route.get("series"))),
      ),
      route.has("series")
        ? ifCurrent(loadSeries(route), (data) => drawView(data, drawSeries))
        : ifCurrent(loadFront({ search, term: choices.term, sort: choices.sort }), (data) =>
            drawView(data, drawFront),
          ),
    ]);
    setStatus(report ? "Report" : "Live", report ? "" : "live");
  } catch (error) {
    setStatus("Waiting: " + error.message, "lost");
    if (!drawn.view)
      byId("view").replaceChildren(element("p", { class: "faint" }, "Reading the results…"));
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
  document.activeElement.blur();
  scrollTo(0, 0);
  refresh();
});
document.addEventListener("visibilitychange", refreshSoon);
matchMedia("(prefers-color-scheme: dark)").addEventListener("change", refreshSoon);
refresh();
