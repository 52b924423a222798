// Writes numbers and times for people.

let zone = "UTC";

/** Takes the model's time zone. An offset is no name that a browser knows, so it becomes UTC. */
export function setTimeZone(id) {
  zone = /^[A-Za-z]{2}/.test(id) ? id : "UTC";
}

export function timeZone() {
  return zone;
}

/** When a record was observed, for people. */
export function formatTime({ time, index, step }) {
  if (time == null) return index == null ? "step " + step : String(index);
  return new Date(time).toLocaleString("sv-SE", { timeZone: zone }).replace(/( 00:00)?:00$/, "");
}

export function formatNumber(value, digits = 4) {
  if (value == null) return "–";
  const size = Math.abs(value);
  return size !== 0 && (size < 1e-4 || size >= 1e9)
    ? value.toExponential(digits - 1)
    : String(Number(value.toPrecision(digits)));
}

/** A series, with its site if it has one. */
export function subject({ series, site }) {
  return site == null ? series : `${series}, ${site}`;
}

export function counted(count, one, many = one + "s") {
  return count.toLocaleString("en") + " " + (count === 1 ? one : many);
}
