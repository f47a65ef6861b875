// The bytes that were sent, by phase and by link, beside those of solving on one machine.
/* global barChart, columns, formatBytes, formatCount, formatNumber, formatSeconds, html,
   coversPartOfInput, note, section, table */
/* exported trafficSection */

function againstOneMachine(report) {
  const {bytes, central_bytes: central, fit} = report;
  const whole = central.problem + central.solution;
  const ratio = bytes.sent / whole;
  const problem = coversPartOfInput(report) ? 'solved part' : `whole ${fit ? 'scene' : 'graph'}`;
  return [
    html('p', {}, `The team sent ${formatBytes(bytes.sent)}. That is `,
      ratio < 1 ? `${formatNumber(100 * ratio, 2)}% of` : `${formatNumber(ratio, 2)} times`,
      ` the ${formatBytes(whole)} of sending the ${problem} to one machine, and the solution
      back.`),
    barChart({
      title: 'Against one machine',
      rows: [
        {label: 'this team', values: [bytes.sent], ink: 'var(--ink)'},
        {label: problem, values: [central.problem], ink: 'var(--faint)'},
        {label: 'solution back', values: [central.solution], ink: 'var(--faint)'},
      ],
      format: formatBytes,
    }),
    note('The team’s bytes are measured, with framing and resends. Those for one machine are ',
      'worked out: each measurement once, with 4 bytes for an id and 8 for a number. ',
      bytes.resent + bytes.dropped > 0 && `The emulator dropped ${formatBytes(bytes.dropped)}, and
        ${formatBytes(bytes.resent)} were sent again.`),
  ];
}

function trafficSection(report) {
  const maxLinks = 16;
  const phases = report.phases.filter(phase => phase.bytes > 0);
  const parts = phases.map(({name}) => name);
  const links = report.links.map(link => ({
    ...link,
    label: `${link.from} → ${link.to}`,
    values: parts.map(name => link.phases[name] || 0),
  })).sort((a, b) => b.bytes - a.bytes);
  if (links.length === 0) return section('Traffic', note('Nothing was sent.'));

  return section('Traffic',
    columns(
      html('div', {}, againstOneMachine(report), barChart({
        title: 'By phase',
        rows: phases.map(phase =>
          ({label: phase.name, values: phases.map(other => other === phase ? phase.bytes : 0)})),
        format: formatBytes,
      })),
      barChart({
        title: links.length > maxLinks
          ? `By link and phase: the busiest ${maxLinks} of ${links.length}` : 'By link and phase',
        rows: links.slice(0, maxLinks),
        parts,
        format: formatBytes,
      })),
    html('details', {}, html('summary', {}, 'Every link'),
      table(['link', 'transport', 'messages', ...parts, 'in all'], links.map(link => [link.label,
        link.transport || '–', formatCount(link.messages), ...link.values.map(formatBytes),
        formatBytes(link.bytes)]))),
    html('details', {}, html('summary', {}, 'Every phase'),
      table(['phase', 'iterations', 'hops', 'time', 'sent'], report.phases.map(phase =>
        [phase.name, formatCount(phase.iterations), formatCount(phase.hops),
          formatSeconds(phase.seconds), formatBytes(phase.bytes)]))));
}
