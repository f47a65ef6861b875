// Paints one side of a sketch, before or after, on a canvas.
/* global colour, formatNumber */
/* exported Picture */

class Picture {
  constructor(canvas, sketch, side) {
    this.canvas = canvas;
    this.sketch = sketch;
    const {dimension, poses, follows} = sketch;
    const sum = [0, 0, 0];
    this.marks = Array.from(follows, (_, mark) => sum.map((__, axis) => {
      if (axis < dimension) sum[axis] += side.steps[mark * dimension + axis];
      return sum[axis] * side.unit;
    }));
    this.owners = poses.flatMap((count, robot) => Array(count).fill(robot));
    this.framed = this.marksToFrame();
  }

  // Returns the marks to fit in view: all but the farthest landmarks, which may be near infinity.
  marksToFrame() {
    const poses = this.marks.slice(0, this.owners.length);
    const middle = poses[poses.length >> 1];
    const distance = mark => Math.hypot(...mark.map((value, axis) => value - middle[axis]));
    const landmarks = this.marks.slice(poses.length).map(mark => [distance(mark), mark])
      .sort((a, b) => a[0] - b[0]);
    const reach = landmarks.length > 0 ? 3 * landmarks[landmarks.length >> 1][0] : 0;
    return poses.concat(landmarks.filter(([far]) => far <= reach).map(([, mark]) => mark));
  }

  // Chooses the centre and the scale that fill the canvas from this point of view.
  frame(camera) {
    const axes = camera.axes();
    const ranges = axes.map(([x, y, z]) => this.framed.reduce(([low, high], mark) => {
      const along = x * mark[0] + y * mark[1] + z * mark[2];
      return [Math.min(low, along), Math.max(high, along)];
    }, [Infinity, -Infinity]));
    const [wide, tall, deep] = ranges.map(([low, high]) => high - low);
    this.centre = [0, 1, 2].map(axis =>
      ranges.reduce((sum, [low, high], i) => sum + axes[i][axis] * (low + high) / 2, 0));
    this.span = 1.12 * Math.max(wide, tall * 4 / 3) || 1;
    this.depth = Math.max(wide, tall, deep) || 1;
  }

  // Each mark's pixel, and its nearness from 0 to 1.
  project(camera, width, height, scale) {
    const [right, above, near] = camera.axes();
    const along = (axis, mark) => axis[0] * (mark[0] - this.centre[0]) +
      axis[1] * (mark[1] - this.centre[1]) + axis[2] * (mark[2] - this.centre[2]);
    return this.marks.map(mark => [
      width * (0.5 + camera.x) + scale * along(right, mark),
      height / 2 + width * camera.y - scale * along(above, mark),
      camera.flat ? 1 : Math.max(0, Math.min(1, 0.5 + along(near, mark) / this.depth)),
    ]);
  }

  // What to draw, from the bottom up. A stroke joins pairs of marks; a mark with itself is a dot.
  strokes(hidden) {
    const {kind, follows, kept, rejected, poses} = this.sketch;
    const theme = name => getComputedStyle(this.canvas).getPropertyValue(name);
    const isShown = mark =>
      !hidden.has(mark < this.owners.length ? this.owners[mark] : 'landmarks');
    const edges = (name, ends) => hidden.has(name) ? []
      : ends.filter((_, i) => isShown(ends[i]) && isShown(ends[i ^ 1]));
    // The more there are, the fainter each is.
    const alpha = ends => Math.min(0.9, 25 / Math.sqrt(ends.length));
    const joins = mark => kind === 'trajectories' && follows[mark] === '1';
    const [lines, dots] = [poses.map(() => []), poses.map(() => [])];
    const landmarks = [];
    for (let mark = 0; mark < this.marks.length; ++mark) {
      if (!isShown(mark)) continue;
      if (mark >= this.owners.length) landmarks.push(mark, mark);
      else if (joins(mark)) lines[this.owners[mark]].push(mark - 1, mark);
      else if (!joins(mark + 1)) dots[this.owners[mark]].push(mark, mark);
    }
    const dot = count => count < 300 ? 6 : 3;
    return [
      {ends: edges('rejected', rejected), ink: theme('--bad'), alpha: alpha(rejected), width: 1},
      {ends: edges('kept', kept), ink: theme('--faint'), alpha: alpha(kept), width: 0.8},
      {ends: landmarks, ink: theme('--faint'), alpha: 0.8, width: dot(landmarks.length) / 1.8},
      ...lines.map((ends, robot) => ({ends, ink: colour(robot), alpha: 1, width: 1.8})),
      ...dots.map((ends, robot) =>
        ({ends, ink: colour(robot), alpha: 1, width: dot(this.owners.length)})),
    ];
  }

  paint(camera, hidden) {
    const {clientWidth: width, clientHeight: height} = this.canvas;
    this.canvas.width = width * devicePixelRatio;
    this.canvas.height = height * devicePixelRatio;
    const pen = this.canvas.getContext('2d');
    pen.scale(devicePixelRatio, devicePixelRatio);
    pen.lineCap = 'round';
    const scale = camera.zoom * width / this.span;
    const pixels = this.project(camera, width, height, scale);

    // Far layers go first, and are paler.
    const layers = Array.from({length: 12}, () => []);
    for (const stroke of this.strokes(hidden)) {
      for (let i = 0; i < stroke.ends.length; i += 2) {
        const [a, b] = [pixels[stroke.ends[i]], pixels[stroke.ends[i + 1]]];
        layers[Math.round((a[2] + b[2]) / 2 * (layers.length - 1))].push([stroke, a, b]);
      }
    }
    layers.forEach((segments, layer) => {
      let current = null;
      for (const [stroke, a, b] of segments) {
        if (stroke !== current) {
          current = stroke;
          pen.strokeStyle = stroke.ink;
          pen.lineWidth = stroke.width;
          pen.globalAlpha = stroke.alpha * Math.min(1, 0.2 + 1.3 * layer / layers.length);
        }
        pen.beginPath();
        pen.moveTo(a[0], a[1]);
        // A line of no length would not show.
        pen.lineTo(b[0] + 0.01, b[1]);
        pen.stroke();
      }
    });
    if (this.sketch.kind !== 'rotations') this.paintRuler(pen, width, height, scale);
  }

  paintRuler(pen, width, height, scale) {
    const maxLength = width / 5 / scale;
    const power = 10 ** Math.floor(Math.log10(maxLength));
    const length = power * ([5, 2].find(factor => factor * power <= maxLength) || 1);
    pen.globalAlpha = 1;
    pen.fillStyle = getComputedStyle(this.canvas).getPropertyValue('--faint');
    pen.font = '11px system-ui, sans-serif';
    pen.fillRect(12, height - 12, length * scale, 1.5);
    pen.fillText(formatNumber(length), 12, height - 17);
  }
}
