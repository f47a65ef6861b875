// Uses report.html as a reader would, and tells page_test.cc what showed.
/* global colour, pageData */
/* exported probe */

// How many of the canvas's pixels are close to a colour.
function pixelsOf(canvas, ink) {
  const pen = canvas.getContext('2d');
  pen.fillStyle = ink;
  const wanted = [1, 3, 5].map(at => parseInt(pen.fillStyle.substr(at, 2), 16));
  const {data} = pen.getImageData(0, 0, canvas.width, canvas.height);
  let count = 0;
  for (let at = 0; at < data.length; at += 4) {
    const isClose = wanted.every((value, i) => Math.abs(data[at + i] - value) < 12);
    if (isClose && data[at + 3] > 30) ++count;
  }
  return count;
}

function probe() {
  const all = selector => [...document.querySelectorAll(selector)];
  const press = (selector, words) => all(selector).find(e => e.textContent.includes(words)).click();
  const canvases = all('canvas');
  const after = canvases[canvases.length - 1];
  const red = () => pixelsOf(after, getComputedStyle(after).getPropertyValue('--bad'));
  const images = () => canvases.map(canvas => canvas.toDataURL());
  const first = images();
  const changed = () => images().filter((image, i) => image !== first[i]).length;

  const seen = {
    text: document.querySelector('main').innerText,
    bold: all('b').length,
    pictures: canvases.length,
    robots: pageData().report.agents.filter((_, robot) => pixelsOf(after, colour(robot))).length,
    red: red(),
    curves: all('polyline').map(line => line.points.length),
  };
  const pointer = (type, x) =>
    after.dispatchEvent(new PointerEvent(type, {clientX: x, clientY: 9, bubbles: true}));
  pointer('pointerdown', 10);
  pointer('pointermove', 90);
  pointer('pointerup', 90);
  seen.dragged = changed();
  press('button', 'Reset');
  pointer('pointermove', 200);
  seen.reset = changed();
  if (seen.red > 0) press('label', 'rejected');
  seen.redWhenHidden = red();
  for (const button of all('[aria-pressed]')) button.click();
  return seen;
}
