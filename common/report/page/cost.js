// The main method's progress against iterations, time and bytes.
/* global columns, formatBytes, formatCount, formatSeconds, html, lineChart, note, section */
/* exported costSection */

// Returns a note on what the trace's cost is, if it is not the headline's cost; otherwise false.
function otherCost({updates, solved_poses: coarse, settings}) {
  if (updates) return 'The cost is that of the measurements so far, and grows with them. ';
  if (coarse !== null) return 'The cost is that of the coarsened graph. ';
  return settings.noise === 'full' &&
    'The cost is that with two weights for each edge, before the full matrices take over. ';
}

function costMeasures(report) {
  const {trace, updates} = report;
  const bound = otherCost(report) ? 0 : report.lower_bound;
  return [
    {
      name: 'Cost',
      value: point => point.cost,
      log: !updates && trace.every(point => point.cost > 0),
      level: bound > 0 && {label: 'lower bound', value: bound},
    },
    bound > 0 && {name: 'Cost above the bound', value: point => point.cost - bound, log: true},
    {name: 'Gradient norm', value: point => point.gradient_norm, log: true},
  ].filter(Boolean);
}

function costCharts(trace, {name, value, log, level}) {
  return [
    ['iteration', 'iterations', {whole: true, format: formatCount}],
    ['seconds', 'time', {format: formatSeconds}],
    ['bytes', 'bytes sent', {format: formatBytes}],
  ].map(([key, label, axis]) => lineChart({
    title: `${name} against ${label}`,
    series: [{name, points: trace.map(point => [point[key], value(point)])}],
    x: {label, zero: true, ...axis},
    y: {log},
    level,
  }));
}

function costSection(report, tracePoints) {
  const {trace} = report;
  if (trace.length === 0) return section('Progress', note('The main method made no iterations.'));
  const charts = columns();
  const buttons = costMeasures(report).map(measure => {
    const button = html('button', {}, measure.name);
    button.onclick = () => {
      for (const other of buttons) other.setAttribute('aria-pressed', other === button);
      charts.replaceChildren(...costCharts(trace, measure));
    };
    return button;
  });
  buttons[0].click();
  return section('Progress', html('div', {class: 'legend'}, buttons), charts,
    note('The points are iterations of the main method. Time and bytes count from when the team ',
      report.loop_closures ? 'began, and so include the rejection of outliers. ' : 'began. ',
      otherCost(report),
      trace.length < tracePoints &&
        `The charts are thinned to ${trace.length} of ${formatCount(tracePoints)} points.`));
}
