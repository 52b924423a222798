// Draws the front page: all series at a glance.

import { alertCard, badge } from "./alerts.js";
import { coefficientCard, histogramCard } from "./coefficients.js";
import { report } from "./data.js";
import { byId, card, element, link, table } from "./dom.js";
import { counted, formatNumber, formatTime, subject } from "./format.js";

const NAMED = 3;

const none = () => element("p", { class: "faint" }, "None.");
const seriesLink = (each) => element("a", { href: link(each.series, each.site) }, subject(each));

function tile(count, label) {
  return element(
    "div",
    { class: "card" },
    element("b", {}, count?.toLocaleString("en") ?? "–"),
    element("span", { class: "faint" }, label),
  );
}

function incidentCard(incidents) {
  const line = ({ kind, term, count, series, last, message }) =>
    element(
      "li",
      {},
      element(
        "div",
        {},
        element("time", {}, report ? "" : formatTime({ time: last })),
        badge(kind),
        count === 1
          ? element("a", { href: link(series[0]) }, message)
          : element(
              "span",
              {},
              element("b", {}, counted(count, "alert") + (term ? " on " + term : "")),
              " in ",
              series
                .slice(0, NAMED)
                .flatMap((name, i) => [i ? ", " : "", seriesLink({ series: name })]),
              series.length > NAMED ? " and more" : "",
            ),
      ),
    );
  return card(
    "Incidents",
    incidents.length
      ? element("ul", { class: "feed", id: "incidents" }, incidents.map(line))
      : none(),
  );
}

function moverCard({ term, movers }) {
  const row = (alert) => [
    seriesLink(alert),
    formatNumber(alert.terms[0].before, 3),
    formatNumber(alert.terms[0].after, 3),
  ];
  return card(
    "Largest jumps" + (term ? " in " + term : ""),
    movers.length ? table("movers", ["series", "from", "to"], movers.map(row)) : none(),
  );
}

function silenceCard({ silent }) {
  return card(
    "Silent series",
    silent.length
      ? table(
          "silent",
          ["series", "last heard"],
          silent.map((each) => [seriesLink(each), formatTime(each)]),
        )
      : none(),
  );
}

function rejectionCard(rejections) {
  const example = ({ series, message }) =>
    element("p", {}, series == null ? message : `${series}: ${message}`);
  const line = ({ reason, count, examples }) =>
    element(
      "li",
      {},
      element("b", {}, `${count.toLocaleString("en")} ${reason}`),
      element("div", { class: "faint" }, examples.map(example)),
    );
  return card(
    "Rejected records",
    rejections.length ? element("ul", { class: "reasons" }, rejections.map(line)) : none(),
  );
}

export function drawFront(about, front, choices, choose) {
  byId("view").replaceChildren(
    element(
      "div",
      { class: "tiles" },
      tile(front.seriesCount, "series"),
      tile(front.alertCount, "alerts"),
      about.watchesSilence && !report ? tile(front.silentCount, "silent") : null,
      tile(
        front.rejections.reduce((sum, each) => sum + each.count, 0),
        "rejected",
      ),
      report ? null : tile(front.lag, "lag, here"),
    ),
    incidentCard(front.incidents),
    element(
      "div",
      { class: "histograms" },
      front.histograms.map((each) =>
        histogramCard(each, each.term === front.term, () => choose({ term: each.term })),
      ),
    ),
    element(
      "div",
      { class: "halves" },
      coefficientCard(front, choices, choose),
      element(
        "div",
        { class: "stack" },
        moverCard(front),
        about.watchesSilence && !report ? silenceCard(front) : null,
        rejectionCard(front.rejections),
      ),
    ),
    alertCard("Latest alerts", front.alerts),
  );
}
