// The pictures of before and after, with their controls. sketch_json.h describes the data.
/* global Camera, Picture, colour, columns, formatCount, html, note, section, swatch */
/* exported mapSection */

function mapNotes({kind, start, dimension, total, follows, kept, rejected}) {
  const thinned = [
    [follows.length, total.marks, 'poses and landmarks'],
    [kept.length / 2, total.kept, 'edges'],
    [rejected.length / 2, total.rejected, 'rejected edges'],
  ].filter(([shown, all]) => shown < all)
    .map(([shown, all, what]) => `${formatCount(shown)} of ${formatCount(all)} ${what}`);
  return note(
    dimension === 2 ? 'Drag to move. ' : 'Drag to turn, or with Shift to move. ',
    'Ctrl and the wheel zoom. ',
    kind === 'rotations' && (dimension === 2
      ? 'Each dot lies in the direction of a heading, and later poses lie farther out. '
      : 'Each dot is the tip of a pose’s x axis, on the unit sphere. '),
    start === 'odometry' &&
      'The input has no guess, so each stretch of odometry is drawn from its solved first pose. ',
    start === 'unknown' && 'The input has no guess, and too little odometry to draw one. ',
    thinned.length > 0 && `The picture is thinned to ${thinned.join(', and ')}.`);
}

// Returns the layers that can be hidden, each as a key for Picture, a label and a colour.
function mapLayers(report, sketch) {
  const poses = sketch.poses.reduce((a, b) => a + b, 0);
  const {kept, rejected} = sketch.total;
  return [
    ...report.agents.map(({name}, robot) => [robot, name, colour(robot)]),
    sketch.follows.length > poses && ['landmarks', 'landmarks', 'var(--faint)'],
    kept > 0 && ['kept', rejected > 0 ? 'kept edges' : 'other edges', 'var(--faint)'],
    rejected > 0 && ['rejected', `${formatCount(rejected)} rejected`, 'var(--bad)'],
  ].filter(Boolean);
}

function mapSection(report, sketch) {
  const sides = [
    [sketch.start === 'input' ? 'Before: the input' : 'Before: odometry alone', sketch.before],
    ['After', sketch.after],
  ].filter(([, side]) => side);
  const pictures = sides.map(([label, side]) =>
    new Picture(html('canvas', {role: 'img', 'aria-label': label, tabindex: 0}), sketch, side));
  // Among rotations, edges would hide the dots.
  const hidden = new Set(sketch.kind === 'rotations' ? ['kept'] : []);
  const paint = () => pictures.forEach(picture => picture.paint(camera, hidden));
  const camera = new Camera(sketch.up, sketch.dimension === 2, paint);
  for (const picture of pictures) {
    picture.frame(camera);
    camera.listenTo(picture.canvas);
  }
  for (const change of ['load', 'resize']) addEventListener(change, paint);
  matchMedia('(prefers-color-scheme: dark)').addEventListener('change', paint);

  const toggle = ([key, label, ink]) => {
    const box = html('input', {type: 'checkbox'});
    box.checked = !hidden.has(key);
    box.addEventListener('change', () => {
      if (!hidden.delete(key)) hidden.add(key);
      paint();
    });
    return html('label', {}, box, swatch(ink), label);
  };
  const button = (label, action) => Object.assign(html('button', {}, label), {onclick: action});
  const titles = {trajectories: 'Trajectories', rotations: 'Rotations', scene: 'Scene'};
  return section(titles[sketch.kind],
    columns(pictures.map(({canvas}, i) =>
      html('figure', {class: 'picture'}, html('figcaption', {}, sides[i][0]), canvas))),
    html('div', {class: 'legend'}, mapLayers(report, sketch).map(toggle),
      html('span', {class: 'buttons'},
        button('+', () => camera.magnify(1.5)),
        button('−', () => camera.magnify(1 / 1.5)),
        button('Reset', () => { camera.reset(); paint(); }))),
    mapNotes(sketch));
}
