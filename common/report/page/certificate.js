// What is proved about the solution and what is not, in plain words.
/* global formatCount, formatNumber, html, note, plural, section */
/* exported verdict, certificateSection */

function verdict({status, loop_closures: loops, missing}) {
  return {
    certified: loops ? 'Proved to be the best solution for the edges that were kept.'
      : 'Proved to be the best solution there is, to within a small margin.',
    verified: 'No way to a better solution was found. That is evidence, not proof.',
    converged: 'The method finished, with no proof that this is the best solution.',
    partial: `The team finished without ${missing.join(', ')}. This is the result of the rest.`,
    stopped: 'The run ended early. This is the best estimate so far.',
  }[status] || 'The result is not to be trusted.';
}

function boundInWords({cost, lower_bound: bound, gap, loop_closures: loops}) {
  const opening = `The cost measures how far the solution is from agreeing with every
    measurement. Here it is ${formatNumber(cost, 9)}.`;
  const rivals = loops ? 'no solution that keeps the same edges' : 'no solution';
  if (bound === null) return `${opening} No lower bound was proved, so a better one may exist.`;
  if (bound <= 0) return `${opening} No solution can cost less than 0.`;
  const margin = gap <= 0 ? 'rounding error'
    : gap < 0.01 ? `one part in ${formatCount(Number((1 / gap).toPrecision(2)))}`
      : `${formatNumber(100 * gap)}%`;
  return `${opening} The team proved that ${rivals} costs less than ${formatNumber(bound, 9)},
    so the most that any solver could gain is about ${margin}.`;
}

function findings(report) {
  const {loop_closures: loops, fit, trajectory_error: error, unplaced, components} = report;
  return [
    boundInWords(report),
    report.eigenvalue !== null && `A negative eigenvalue of the certificate matrix would point to
      a lower cost. The least that power iteration found is ${formatNumber(report.eigenvalue)},
      with a residual of ${formatNumber(report.eigenvalue_residual, 2)}.`,
    loops && `Of ${plural(loops.kept + loops.rejected, 'loop closure')}, the team rejected
      ${formatCount(loops.rejected)}. Nothing proves that it chose the right ones.`,
    fit && `Over ${plural(fit.observations, 'observation')}, the RMS residual went from
      ${formatNumber(fit.initial_rms_error, 4)} to ${formatNumber(fit.rms_error, 4)}.`,
    error && `Over ${plural(error.poses, 'pose')}, the RMS error against the reference is ` +
      (error.translation_rmse === null ? '' : `${formatNumber(error.translation_rmse)} m and `) +
      `${formatNumber(error.rotation_rmse_degrees)} degrees.`,
    unplaced.length > 0 &&
      `Not connected to the rest, and so in another frame: ${unplaced.join(', ')}.`,
    components > 1 && `The graph has ${formatCount(components)} parts with no edge between them.`,
    report.hint && `${report.hint}.`,
  ].filter(Boolean);
}

function certificateSection(report) {
  return section('What is proved', findings(report).map(words => html('p', {}, words)),
    note('Why the run ended: ', report.reason));
}
