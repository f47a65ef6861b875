// Builds elements. Strings become text nodes and are never parsed, so any name is safe to show.
/* exported pageData, html, svg, colour, section, note, columns, figures, table, swatch, legend */

function pageData() {
  return JSON.parse(document.getElementById('data').textContent);
}

// Sets the attributes of `element`, appends the children and returns it. Children may be nested in
// arrays; null and false are left out.
function fill(element, attributes, children) {
  for (const [name, value] of Object.entries(attributes)) element.setAttribute(name, value);
  element.append(...children.flat(Infinity).filter(child => child !== null && child !== false));
  return element;
}

function html(tag, attributes = {}, ...children) {
  return fill(document.createElement(tag), attributes, children);
}

function svg(tag, attributes = {}, ...children) {
  return fill(document.createElementNS('http://www.w3.org/2000/svg', tag), attributes, children);
}

// Returns the colour of the series at `index`. It is never red, which is kept for failures.
function colour(index) {
  const first = ['#2f7ed8', '#f29a1f', '#1fa67a', '#9061d9', '#22b8d1', '#a8763e', '#8fb32a',
    '#e07bc4', '#64748b'];
  return first[index] || `hsl(${30 + (index * 107) % 290}, 60%, ${42 + index % 3 * 9}%)`;
}

function section(title, ...children) {
  return html('section', {}, html('h2', {}, title), children);
}

function note(...children) {
  return html('p', {class: 'note'}, children);
}

function columns(...children) {
  return html('div', {class: 'columns'}, children);
}

// Returns a list of headline numbers, from pairs of a label and a value.
function figures(pairs) {
  return html('dl', {class: 'figures'},
    pairs.map(([label, value]) => html('div', {}, html('dt', {}, label), html('dd', {}, value))));
}

function table(headings, rows) {
  const row = (tag, cells) => html('tr', {}, cells.map(cell => html(tag, {}, cell)));
  return html('div', {class: 'scroll'}, html('table', {},
    html('thead', {}, row('th', headings)),
    html('tbody', {}, rows.map(cells => row('td', cells)))));
}

function swatch(background) {
  return html('span', {class: 'swatch', style: `background: ${background}`});
}

function legend(names) {
  return html('div', {class: 'legend'},
    names.map((name, index) => html('span', {}, swatch(colour(index)), name)));
}
