// What is proved about the solution and what is not, in plain words.
/* global formatCount, formatNumber, html, note, plural, section */
/* exported coversPartOfInput, statusInWords, certificateSection */

/** Whether the figures leave out some of the input: a lost robot's, or what had yet to arrive. */
function coversPartOfInput({status, updates, settings: {replay = 'none'}}) {
  return status === 'partial' || (status === 'stopped' && (updates !== null || replay !== 'none'));
}

function marginInWords({gap, lower_bound: bound}) {
  if (gap <= 0 || bound <= 0) return 'rounding error';
  return gap < 0.01 ? `one part in ${formatCount(Number((1 / gap).toPrecision(2)))}`
    : `${formatNumber(100 * gap)}%`;
}

function statusInWords(report) {
  const {status, loop_closures: loops, missing} = report;
  return {
    certified: `Proved to be the best solution ${loops ? 'for the kept edges' : 'there is'}, ` +
      `to within ${marginInWords(report)}.`,
    verified: 'No way to a better solution was found. That is evidence, not proof.',
    converged: 'The method finished, with no proof that this is the best solution.',
    partial: `The team finished without ${missing.join(', ')}. This is the result of the rest.`,
    stopped: 'The run ended early. This is the best estimate so far.',
  }[status] || 'The result is not to be trusted.';
}

function boundInWords(report) {
  const {cost, lower_bound: bound, loop_closures: loops} = report;
  const held = coversPartOfInput(report) ? 'those measurements that the team had'
    : 'the measurements';
  const opening = `The cost measures how far the solution is from agreeing with ${held}. Here it is
    ${formatNumber(cost, 9)}.`;
  if (bound === null) return `${opening} No lower bound was proved, so a better one may exist.`;
  if (bound <= 0) return `${opening} No solution can cost less than 0.`;
  const scope = loops ? ' with the same edges kept,'
    : coversPartOfInput(report) ? ' for those,' : '';
  return `${opening} The team proved that${scope} no solution costs less than
    ${formatNumber(bound, 9)}, and so none is better by more than about ${marginInWords(report)}.`;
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
