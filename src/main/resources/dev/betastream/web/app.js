const REFRESH_MILLIS = 2000;
const MOST_CHARTS = 60;
const RECENT = 100;
const byId = id => document.getElementById(id);

/** A report's data; null on a live page. */
const report = JSON.parse(byId('data').textContent);
const drawn = {};
let plots = [];
let recentOnly = false;
let round = 0;
let timer;

async function fetched(path, query) {
  const response = await fetch(path + '?' + query);
  if (!response.ok) throw new Error((await response.json()).error);
  return response.json();
}

function loadOverview(search) {
  if (!report) return fetched('page/overview', new URLSearchParams({search}));
  const series = report.overview.series.filter(each => each.name.toLowerCase().includes(search.toLowerCase()));
  return {...report.overview, series: series.slice(0, 200), matching: search ? series.length : report.overview.total};
}

function loadSeries(route) {
  if (!report) return fetched('page/series', route);
  const found = report.series.find(each => each.series === route.get('series') && (!route.has('site') || each.site === route.get('site')));
  return found ?? {series: route.get('series'), points: [], alerts: []};
}

/** Redraws a part only when its data have changed, which keeps focus and scrolling. */
function ifChanged(part, data, draw) {
  const text = JSON.stringify(data);
  if (drawn[part] !== text) {
    drawn[part] = text;
    draw();
  }
}

function counted(count, one, many = one + 's') {
  return count.toLocaleString('en') + ' ' + (count === 1 ? one : many);
}

function drawList(overview, chosen) {
  byId('count').textContent = counted(overview.matching, 'series', 'series')
    + (overview.matching > overview.series.length ? `, the first ${overview.series.length} shown` : '')
    + (overview.complete ? '' : ' so far');
  byId('list').replaceChildren(...overview.series.map(({name, alerts}) => el('li', {},
    el('a', {href: link(name), title: name, 'aria-current': name === chosen},
      el('span', {}, name), alerts ? el('span', {class: 'badge', title: counted(alerts, 'alert')}, String(alerts)) : null))));
}

function card(title, ...content) {
  return el('section', {class: 'card'}, el('h2', {}, title), ...content);
}

function alertCard(alerts) {
  return card('Alerts', alerts.length === 0 ? el('p', {class: 'faint'}, 'None.') : el('ul', {class: 'feed', id: 'alerts'}, alerts.map(alert => el('li', {},
    el('a', {href: link(alert.series, alert.site)},
      el('time', {}, when(alert)),
      el('span', {class: ['outlier', 'level-recovery'].includes(alert.kind) ? 'badge mild' : 'badge'}, alert.kind),
      el('span', {}, alert.message))))));
}

function drawFront(overview) {
  const reasons = Object.entries(overview.rejections);
  const tile = (count, label) => el('div', {class: 'card'}, el('b', {}, count.toLocaleString('en')), el('span', {class: 'faint'}, label));
  byId('view').replaceChildren(
    el('div', {class: 'tiles'}, tile(overview.total, 'series'), tile(overview.alertCount, 'alerts'), tile(reasons.reduce((sum, [, count]) => sum + count, 0), 'rejected')),
    alertCard(overview.alerts),
    card('Rejected records',
      el('p', {class: 'faint'}, reasons.map(([reason, count]) => `${count.toLocaleString('en')} ${reason}`).join(' · ') || 'None.'),
      el('ul', {class: 'feed'}, overview.rejected.map(each => el('li', {}, el('div', {},
        el('span', {class: 'faint'}, each.series ?? '–'), el('span', {class: 'badge mild'}, each.reason), el('span', {}, each.message)))))));
}

function chartCard(title, key) {
  return el('section', {class: 'card'}, el('div', {class: 'title'}, el('h2', {}, title), el('span', {class: 'figure faint'})), key);
}

function drawSeries(overview, data) {
  const {forecast, sites} = data;
  const points = recentOnly ? data.points.slice(-RECENT) : data.points;
  const zoom = el('button', {'aria-pressed': recentOnly}, `Last ${RECENT}`);
  zoom.onclick = () => { recentOnly = !recentOnly; refresh(); };
  const last = points.at(-1);
  const title = el('div', {class: 'title'}, el('h1', {}, data.series), sites ? sitePicker(data) : null,
    last ? el('span', {class: 'faint'}, `${when(points[0])} to ${when(last)}` + (forecast?.spectralRadius == null ? '' : ` · spectral radius ${figure(forecast.spectralRadius, 3)}`)) : null,
    data.points.length > RECENT ? zoom : null);
  if (!last) {
    byId('view').replaceChildren(title, el('p', {class: 'faint'}, report ? 'The report has charts for its first series and sites only.' : 'No estimates yet.'));
    return;
  }
  const own = data.alerts.filter(alert => alert.site == null || alert.site === data.site);
  const swatch = (name, label) => el('i', {}, el('span', {style: `color: var(--${name})`}, '● '), label);
  const response = points.some(point => point.observed != null)
    ? chartCard(overview.response, el('div', {class: 'key'}, swatch('seen', 'observed'), swatch('line', 'predicted, 95%'),
      forecast ? swatch('ahead', `forecast, ${figure(100 * overview.level)}%`) : null, own.length ? swatch('alarm', 'change began') : null))
    : null;
  const map = sites?.some(each => each.x != null) ? siteMap(data) : null;
  const names = Object.keys(last.coefficients);
  const cards = names.slice(0, MOST_CHARTS).map(name => chartCard(name));
  byId('view').replaceChildren(...[
    title,
    map && response ? el('div', {class: 'beside'}, map, response) : response ?? map,
    own.length ? alertCard(own.toReversed()) : null,
    el('div', {class: 'grid'}, cards),
    names.length > MOST_CHARTS ? el('p', {class: 'faint'}, `The first ${MOST_CHARTS} of ${names.length} coefficients.`) : null,
  ].filter(Boolean));
  plots = cards.map((each, i) => coefficientChart(each, points, names[i], own));
  if (response) plots.push(responseChart(response, points, forecast, own));
}

function setStatus(text, kind) {
  byId('status').textContent = text;
  byId('status').className = kind;
}

async function refresh() {
  const mine = ++round;
  clearTimeout(timer);
  try {
    const route = new URLSearchParams(location.hash.slice(1));
    const overview = await loadOverview(byId('search').value);
    const data = route.has('series') ? await loadSeries(route) : null;
    if (mine !== round) return;
    zone = /^[A-Za-z]{2}/.test(overview.zone) ? overview.zone : 'UTC';
    document.title = overview.model + ' · Betastream';
    byId('model').textContent = overview.model;
    byId('formula').textContent = overview.formula;
    ifChanged('list', [overview.series, overview.matching, overview.complete, route.get('series')], () => drawList(overview, route.get('series')));
    ifChanged('view', [data ?? [overview.total, overview.alertCount, overview.rejections], recentOnly, innerWidth, colour('page')], () => {
      const scrolled = scrollY;
      plots.splice(0).forEach(plot => plot.destroy());
      if (data) drawSeries(overview, data); else drawFront(overview);
      scrollTo(0, scrolled);
    });
    setStatus(report ? 'Report' : 'Live', report ? '' : 'live');
  } catch (error) {
    setStatus('Retrying: ' + error.message, 'lost');
  }
  if (!report && mine === round && !document.hidden) timer = setTimeout(refresh, REFRESH_MILLIS);
}

let pending;
const refreshSoon = () => { clearTimeout(pending); pending = setTimeout(refresh, 150); };
byId('search').oninput = refreshSoon;
addEventListener('resize', refreshSoon);
addEventListener('hashchange', () => { scrollTo(0, 0); refresh(); });
document.addEventListener('visibilitychange', refreshSoon);
matchMedia('(prefers-color-scheme: dark)').addEventListener('change', refreshSoon);
refresh();
