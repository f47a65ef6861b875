// Line and bar charts.
/* global html, svg, colour, legend, note, formatNumber */
/* exported lineChart, barChart */

function roundTicks(low, high, leastStep) {
  const power = 10 ** Math.floor(Math.log10((high - low) / 5));
  const step = Math.max(leastStep,
    power * [1, 2, 5, 10].find(factor => (high - low) / (power * factor) <= 5));
  const first = Math.ceil(low / step);
  return Array.from({length: Math.floor(high / step) - first + 1}, (_, i) => (first + i) * step);
}

// Maps `values` on to the pixels `from` to `to`, and chooses ticks and their labels.
function chartScale(values, axis, from, to) {
  const least = values.reduce((a, b) => Math.min(a, b), axis.zero ? 0 : Infinity);
  const most = values.reduce((a, b) => Math.max(a, b));
  // Within a factor of 100, too few powers of ten would have a tick.
  const isLog = axis.log && most >= 100 * least;
  const warp = isLog ? Math.log10 : value => value;
  const isFlat = most - least <= 1e-9 * Math.abs(most);
  const margin = isFlat ? Math.abs(most) / 10 || 1 : 0;
  const [low, high] = [warp(least - margin), warp(most + margin)];
  const steps = roundTicks(low, high, isLog || axis.whole ? 1 : 0);
  const ticks = isLog ? steps.map(power => 10 ** power) : steps;
  return {
    place: value => from + (to - from) * (warp(value) - low) / (high - low),
    ticks,
    format: axis.format || (value => formatNumber(value, isLog ? 6 : 11)),
  };
}

// Returns a figure with a line chart. `series` is a list of {name, points: [[x, y], ...]}. The axes
// `x` and `y` are {label, format, log, whole, zero}, all optional: `whole` makes ticks whole
// numbers, and `zero` starts a linear axis at 0. `level` is a dashed horizontal line, {label,
// value}. Points that an axis cannot show are left out.
function lineChart({title, series, x = {}, y = {}, level = null}) {
  const [width, height, left, right, top, bottom] = [360, 230, 58, 346, 10, 192];
  const fits = (value, axis) => Number.isFinite(value) && (!axis.log || value > 0);
  const lines = series.map(({points}) => points.filter(([a, b]) => fits(a, x) && fits(b, y)));
  const all = lines.flat();
  const caption = html('figcaption', {}, title);
  if (all.length === 0) return html('figure', {}, caption, note('There is nothing to plot.'));

  const levels = level && fits(level.value, y) ? [level.value] : [];
  const across = chartScale(all.map(point => point[0]), x, left, right);
  const up = chartScale(all.map(point => point[1]).concat(levels), y, bottom, top);
  const text = (a, b, anchor, words) => svg('text', {x: a, y: b, 'text-anchor': anchor}, words);
  const rule = (value, kind) =>
    svg('line', {class: kind, x1: left, x2: right, y1: up.place(value), y2: up.place(value)});
  const dot = (index, [a, b]) =>
    svg('circle', {cx: across.place(a), cy: up.place(b), r: 2.5, fill: colour(index)},
      svg('title', {}, `${series[index].name}: ${up.format(b)} at ${across.format(a)}`));
  const line = (points, index) => [
    svg('polyline', {
      stroke: colour(index),
      points: points.map(([a, b]) => `${across.place(a).toFixed(1)},${up.place(b).toFixed(1)}`)
        .join(' '),
    }),
    points.length <= 60 && points.map(point => dot(index, point)),
  ];

  return html('figure', {class: 'chart'}, caption,
    svg('svg', {viewBox: `0 0 ${width} ${height}`, role: 'img', 'aria-label': title},
      up.ticks.map(tick =>
        [rule(tick, 'grid'), text(left - 6, up.place(tick) + 4, 'end', up.format(tick))]),
      across.ticks.map(tick =>
        text(across.place(tick), bottom + 17, 'middle', across.format(tick))),
      text((left + right) / 2, height - 4, 'middle', x.label || ''),
      levels.map(value =>
        [rule(value, 'level'), text(right, up.place(value) - 7, 'end', level.label)]),
      lines.map(line)),
    series.length > 1 && legend(series.map(({name}) => name)));
}

// Returns a figure with horizontal bars. `rows` is a list of {label, values}, each with an optional
// colour `ink`. A row's values are stacked, and `parts` names them.
function barChart({title, rows, parts = [], format = formatNumber}) {
  const total = row => row.values.reduce((a, b) => a + b, 0);
  const longest = rows.reduce((most, row) => Math.max(most, total(row)), 0) || 1;
  const piece = (row, value, index) => html('span', {
    style: `width: ${100 * value / longest}%; background: ${row.ink || colour(index)}`,
    title: parts[index] ? `${parts[index]}: ${format(value)}` : format(value),
  });
  return html('figure', {}, html('figcaption', {}, title),
    html('div', {class: 'bars'}, rows.map(row => [
      html('span', {}, row.label),
      html('span', {class: 'bar'}, row.values.map((value, index) => piece(row, value, index))),
      html('span', {}, format(total(row))),
    ])),
    parts.length > 1 && legend(parts));
}
