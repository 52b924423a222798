'use strict';

/** An element. Children that are strings become text, so users' text is never markup. */
function el(tag, attributes, ...children) {
  const node = ['svg', 'circle', 'text', 'title'].includes(tag)
    ? document.createElementNS('http://www.w3.org/2000/svg', tag)
    : document.createElement(tag);
  Object.entries(attributes).forEach(([name, value]) => node.setAttribute(name, value));
  node.append(...children.flat().filter(child => child != null));
  return node;
}

function colour(name) {
  return getComputedStyle(document.documentElement).getPropertyValue('--' + name).trim();
}

function figure(value, digits = 4) {
  if (value == null) return '–';
  const size = Math.abs(value);
  return size !== 0 && (size < 1e-4 || size >= 1e9) ? value.toExponential(digits - 1) : String(Number(value.toPrecision(digits)));
}

/** The model's time zone, once it is known. */
let zone = 'UTC';

/** When a record was observed, for people. */
function when({time, index, step}) {
  if (time == null) return index == null ? 'step ' + step : String(index);
  return new Date(time).toLocaleString('sv-SE', {timeZone: zone}).replace(/( 00:00)?:00$/, '');
}

/** Where a record lies on a chart's axis. */
function place({time, index, step}) {
  return time == null ? index ?? step : Date.parse(time) / 1000;
}

function link(series, site) {
  return '#' + new URLSearchParams(site == null ? {series} : {series, site});
}
