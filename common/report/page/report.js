// Lays out report.html.
/* global certificateSection, columns, costSection, figures, formatBytes, formatCount, formatNumber,
   formatSeconds, html, mapSection, pageData, section, table, trafficSection, statusInWords */

function headline(report) {
  const {status, settings, agents} = report;
  const {input = ''} = settings;
  // A single path is shortened to its last part. Several are quoted as for a shell, and stay whole.
  const name = input.includes(' ') ? input : input.split('/').filter(Boolean).pop();
  const tone = {certified: 'good', failed: 'bad'}[status] || '';
  return [
    html('header', {}, html('h1', {}, name ? `Covey: ${name}` : 'Covey'),
      html('span', {class: `badge ${tone}`}, status), html('span', {}, statusInWords(report))),
    figures([
      ['cost', formatNumber(report.cost, 7)],
      report.lower_bound > 0 && ['gap', formatNumber(report.gap, 2)],
      ['robots', formatCount(agents.length)],
      ['poses', formatCount(agents.reduce((sum, {poses}) => sum + poses, 0))],
      ['iterations', formatCount(report.iterations)],
      ['hops', formatCount(report.hops)],
      ['sent', formatBytes(report.bytes.sent)],
      ['time', formatSeconds(report.seconds)],
    ].filter(Boolean)),
  ];
}

function teamSection({agents, server, settings}) {
  return section('Team and settings', columns(
    table(['member', 'poses', 'public', 'sent', 'received', 'memory'],
      agents.concat(server || []).map(member => [
        member.name, formatCount(member.poses), formatCount(member.public_poses),
        ...[member.bytes_sent, member.bytes_received, member.peak_memory_bytes].map(formatBytes)])),
    table(['setting', 'value'], Object.entries(settings))));
}

function showReport({report, sketch, trace_points: tracePoints}) {
  const main = document.querySelector('main');
  main.append(...headline(report), mapSection(report, sketch), certificateSection(report),
    costSection(report, tracePoints), trafficSection(report), teamSection(report));
  document.title = `${main.querySelector('h1').textContent}, ${report.status}`;
}

showReport(pageData());
