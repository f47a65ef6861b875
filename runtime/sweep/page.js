// The page of a sweep: first which method to run, then the figures behind each choice.
/* global pageData, html, section, note, columns, figures, table, barChart */
/* global formatNumber, formatCount, formatBytes, formatSeconds, plural */

// From best to worst, each with its colour.
const TONES = {
  certified: 'good', verified: 'good', converged: 'ink', partial: 'caution', stopped: 'caution',
  failed: 'bad', pending: 'faint',
};

function toned(tone, ...children) {
  return html('span', {style: `color: var(--${tone})`}, children);
}

function twoLines(first, second) {
  return [first, second && html('div', {class: 'note'}, second)];
}

// It is as long as it needs to be, and on a narrow screen scrolls sideways.
function wholeTable(headings, rows) {
  const box = table(headings, rows);
  box.style.maxHeight = 'none';
  box.firstChild.style.minWidth = '680px';
  return box;
}

function formatHops(hops) {
  return formatCount(Math.round(hops));
}

function formatExcess(excess) {
  return excess < 1e-5 ? '< 0.001%' : `${formatNumber(100 * excess, 2)}%`;
}

// Pairs of a status and how many of the runs have it.
function countStatuses(runs) {
  return Object.keys(TONES)
    .map(status => [status, runs.filter(run => run.status === status).length])
    .filter(([, count]) => count > 0);
}

function statusCell(runs) {
  return countStatuses(runs).map(([status, count]) => html('div', {},
    toned(TONES[status], runs.length > 1 ? `${status} ${count}/${runs.length}` : status)));
}

function spreadCell(spread, format) {
  if (!spread) return '–';
  const [least, most] = [format(spread.least), format(spread.most)];
  return twoLines(format(spread.median), least !== most && `${least} to ${most}`);
}

function describeSetup(task) {
  const team = task.agents === null ? '' : `${plural(task.agents, 'robot')}, `;
  return team + (task.network === 'none' ? 'unhindered network' : task.network);
}

function describeProblem(task) {
  return task.objective === 'poses' ? task.input : `${task.input} (${task.objective})`;
}

function choiceCell(task, index) {
  if (index === null) {
    const waits = task.entries.some(entry => entry.runs.every(run => run.status === 'pending'));
    return toned('faint', waits ? 'none yet' : 'none');
  }
  const entry = task.entries[index];
  return twoLines(html('strong', {}, entry.name), [
    formatSeconds(entry.seconds.median), `${formatHops(entry.hops.median)} hops`,
    formatBytes(entry.bytes_sent.median),
  ].join(' · '));
}

function answers(data) {
  const rows = data.tasks.map((task, index) => [
    twoLines(html('a', {href: `#case-${index}`}, describeSetup(task)), describeProblem(task)),
    ...[task.fastest, task.leanest, task.fastest_proved].map(entry => choiceCell(task, entry)),
  ]);
  return section('Which method to run',
    wholeTable(['team and network', 'fastest', 'fewest bytes', 'fastest with a proof'], rows),
    note('Among the methods that finished with every seed run so far, at a cost within ',
      `${100 * data.good_enough}% of the lowest on any network. Figures are medians over the `,
      'seeds. A hop is a message that had to wait for another. Bytes are those of the whole ',
      'team, which shared one machine.'));
}

function bars(task, title, figure, format) {
  const rows = task.entries.filter(entry => entry[figure]).map(entry => ({
    label: entry.good ? entry.name : toned('faint', `${entry.name} (ruled out)`),
    values: [entry[figure].median],
  }));
  return rows.length > 1 && barChart({title, rows, format});
}

// Why runs did not finish, with one line for each method and reason.
function mishaps(entry) {
  const byReason = new Map();
  for (const run of entry.runs.filter(({status}) => ['caution', 'bad'].includes(TONES[status]))) {
    byReason.set(run.reason, [...(byReason.get(run.reason) || []), run]);
  }
  return [...byReason].map(([reason, runs]) => note(
    toned(TONES[runs[0].status], `${entry.name} ${runs[0].status}`), ' with seed ',
    runs.map((run, index) => [index > 0 && ', ', html('a', {href: `${run.folder}/`}, run.seed)]),
    `: ${reason}`));
}

function reportLinks(runs) {
  return runs.filter(({status}) => !['failed', 'pending'].includes(status))
    .map(run => [' ', html('a', {href: `${run.folder}/report.html`}, run.seed)]);
}

function details(task, index) {
  const rows = task.entries.map(entry => [
    html(entry.good ? 'strong' : 'span', {}, entry.name),
    statusCell(entry.runs),
    spreadCell(entry.cost, cost => formatNumber(cost, 6)),
    spreadCell(entry.excess, formatExcess),
    spreadCell(entry.seconds, formatSeconds),
    spreadCell(entry.hops, formatHops),
    spreadCell(entry.bytes_sent, formatBytes),
    reportLinks(entry.runs),
  ]);
  const card = section(`${describeProblem(task)}: ${describeSetup(task)}`,
    wholeTable(['method', 'status', 'cost', 'above the lowest', 'time', 'hops', 'sent',
      'report of seed'], rows),
    columns(bars(task, 'Time', 'seconds', formatSeconds),
      bars(task, 'Bytes sent', 'bytes_sent', formatBytes)),
    task.entries.map(mishaps));
  card.id = `case-${index}`;
  card.style.overflowWrap = 'anywhere';
  return card;
}

function showSweep(data) {
  const runs = data.tasks.flatMap(task => task.entries).flatMap(entry => entry.runs);
  const counts = countStatuses(runs)
    .map(([status, count]) => [status, toned(TONES[status], formatCount(count))]);
  const main = document.querySelector('main');
  main.append(
    html('header', {}, html('h1', {}, data.name),
      runs.some(run => run.status === 'pending') && html('span', {class: 'badge'}, 'unfinished'),
      html('a', {href: data.csv}, data.csv)),
    figures([['runs', formatCount(runs.length)], ...counts]),
    answers(data));
  data.tasks.forEach((task, index) => main.append(details(task, index)));
}

showSweep(pageData());
