// Draws time series with uPlot, which the page loads as a global.

import { colour } from "./dom.js";
import { formatNumber, formatTime, timeZone } from "./format.js";

/** A 95% band reaches this many standard deviations each way. */
const BAND = 1.96;

/** Where a record lies on a chart's axis. */
function axisPosition({ time, index, step }) {
  return time == null ? (index ?? step) : Date.parse(time) / 1000;
}

/** The first rows' bands are vast, so the scale goes by the rest. */
function steadyRange(columns) {
  const values = columns.flatMap((column) => {
    const known = column.filter((value) => value != null);
    return known.slice(known.length > 30 ? Math.min(known.length / 8, 40) : 0);
  });
  if (values.length === 0) return [0, 1];
  const low = values.reduce((a, b) => Math.min(a, b));
  const high = values.reduce((a, b) => Math.max(a, b));
  const margin = (high - low || Math.abs(high) || 1) * 0.08;
  return [low - margin, high + margin];
}

function drawMarks(plot, alerts) {
  const { ctx, bbox } = plot;
  ctx.save();
  ctx.lineWidth = 1.5 * devicePixelRatio;
  for (const alert of alerts) {
    const x = plot.valToPos(
      axisPosition({ time: alert.changeTime, index: alert.changeIndex, step: alert.changeStep }),
      "x",
      true,
    );
    if (x < bbox.left || x > bbox.left + bbox.width) continue;
    const brief = alert.kind === "outlier";
    ctx.strokeStyle = colour(brief ? "warn" : "alarm");
    ctx.setLineDash(brief ? [] : [4 * devicePixelRatio, 3 * devicePixelRatio]);
    ctx.beginPath();
    ctx.moveTo(x, bbox.top);
    ctx.lineTo(x, bbox.top + (brief ? 10 * devicePixelRatio : bbox.height));
    ctx.stroke();
  }
  ctx.restore();
}

/** Room for the longest of an axis' labels. */
function axisWidth(plot, labels) {
  return 22 + 6.6 * Math.max(4, ...(labels ?? []).map((label) => label.length));
}

/** Draws into a card that is on the page already; the readout follows the pointer. */
function chart(card, { dated, x, lines, bands, alerts, height, readout }) {
  const axis = {
    stroke: colour("faint"),
    grid: { stroke: colour("edge"), width: 1 },
    ticks: { show: false },
    font: "11px system-ui, sans-serif",
  };
  const label = card.querySelector(".figure");
  label.textContent = readout(null);
  return new uPlot(
    {
      width: card.clientWidth - 28,
      height,
      padding: [10, 26, 0, 0],
      legend: { show: false },
      cursor: { y: false, points: { show: false }, sync: { key: "all" } },
      tzDate: (seconds) =>
        uPlot.tzDate(new Date(seconds * 1000), timeZone() === "UTC" ? "Etc/UTC" : timeZone()),
      scales: {
        x: { time: dated },
        y: { range: () => steadyRange(lines.map((line) => line.values)) },
      },
      axes: [
        { ...axis, size: 38 },
        {
          ...axis,
          size: axisWidth,
          values: (plot, ticks) => ticks.map((tick) => formatNumber(tick, 6)),
        },
      ],
      series: [
        {},
        ...lines.map((line) => ({
          stroke: line.colour ? colour(line.colour) : "transparent",
          width: 1.6,
          ...(line.dots ? { paths: () => null } : {}),
          points: {
            show: Boolean(line.dots),
            size: x.length > 600 ? 2.2 : 3.4,
            width: 0,
            fill: line.colour && colour(line.colour),
          },
        })),
      ],
      bands: bands.map(([upper, lower, fill]) => ({ series: [upper, lower], fill: colour(fill) })),
      hooks: {
        draw: [(plot) => drawMarks(plot, alerts)],
        setCursor: [
          (plot) => {
            label.textContent = readout(plot.cursor.idx);
          },
        ],
      },
    },
    [x, ...lines.map((line) => line.values)],
    card,
  );
}

function bounds(centres, spreads) {
  const side = (sign) => ({
    values: centres.map((centre, i) =>
      centre == null || spreads[i] == null ? null : centre + sign * BAND * spreads[i],
    ),
  });
  return [side(1), side(-1)];
}

/** Observed against predicted, and then the forecast's fan. */
export function responseChart(card, points, forecast, alerts) {
  const last = points.at(-1);
  const gap = points.length > 1 ? axisPosition(last) - axisPosition(points.at(-2)) || 1 : 1;
  const horizons = forecast?.horizons ?? [];
  const x = [
    ...points.map(axisPosition),
    ...horizons.map(
      (each) => axisPosition({ ...each, step: null }) ?? axisPosition(last) + each.ahead * gap,
    ),
  ];
  const past = (values) => [...values, ...horizons.map(() => null)];
  const future = (key) => [
    ...points.slice(1).map(() => null),
    horizons.length ? (last.observed ?? last.predicted) : null,
    ...horizons.map((each) => each[key]),
  ];
  const predicted = past(points.map((point) => point.predicted));
  return chart(card, {
    dated: last.time != null,
    x,
    alerts,
    height: 270,
    lines: [
      { values: past(points.map((point) => point.upper)) },
      { values: past(points.map((point) => point.lower)) },
      { values: future("upper") },
      { values: future("lower") },
      { values: predicted, colour: "line" },
      { values: future("mean"), colour: "ahead" },
      { values: past(points.map((point) => point.observed)), colour: "seen", dots: true },
    ],
    bands: [
      [1, 2, "band"],
      [3, 4, "fan"],
    ],
    readout: (i) => {
      const ahead = horizons[(i ?? points.length) - points.length];
      const point = points[i] ?? last;
      return ahead
        ? `${ahead.ahead} ahead: ${formatNumber(ahead.mean)} (${formatNumber(ahead.lower)} to ${formatNumber(ahead.upper)})`
        : `${formatTime(point)}: ${formatNumber(point.observed)}, predicted ${formatNumber(point.predicted)}`;
    },
  });
}

export function coefficientChart(card, points, name, alerts) {
  const column = (part) =>
    points.map((point) =>
      Object.hasOwn(point.coefficients, name) ? point.coefficients[name][part] : null,
    );
  const [values, errors] = [column(0), column(1)];
  return chart(card, {
    dated: points[0].time != null,
    x: points.map(axisPosition),
    height: 150,
    alerts: alerts.filter((alert) => alert.terms[0]?.name === name),
    lines: [...bounds(values, errors), { values, colour: "line" }],
    bands: [[1, 2, "band"]],
    readout: (i) =>
      values.at(i ?? -1) == null
        ? "not determined"
        : `${formatNumber(values.at(i ?? -1))} ± ${formatNumber(errors.at(i ?? -1), 2)}`,
  });
}
