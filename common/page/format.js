// Formats numbers, sizes and durations for people to read.
/* exported formatNumber, formatCount, formatBytes, formatSeconds, plural */

function formatNumber(value, digits = 3) {
  if (!Number.isFinite(value)) return '–';
  const rounded = Number(value.toPrecision(digits));
  const size = Math.abs(rounded);
  const isPlain = size === 0 || (size >= 1e-3 && size < 10 ** Math.max(6, digits));
  return isPlain ? String(rounded) : rounded.toExponential().replace('+', '');
}

function formatCount(value) {
  return value.toLocaleString('en');
}

function formatBytes(bytes) {
  const units = ['B', 'kB', 'MB', 'GB'];
  let unit = 0;
  while (unit + 1 < units.length && bytes >= 999.5 * 1000 ** unit) ++unit;
  return `${formatNumber(bytes / 1000 ** unit)} ${units[unit]}`;
}

function formatSeconds(seconds) {
  return seconds > 0 && seconds < 0.9995 ? `${formatNumber(1000 * seconds)} ms`
    : `${formatNumber(seconds)} s`;
}

function plural(count, noun) {
  return `${formatCount(count)} ${noun}${count === 1 ? '' : 's'}`;
}
