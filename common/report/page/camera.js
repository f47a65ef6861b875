// The point of view that the pictures share, and the gestures that move it.
/* exported Camera */

const cross = (a, b) =>
  [a[1] * b[2] - a[2] * b[1], a[2] * b[0] - a[0] * b[2], a[0] * b[1] - a[1] * b[0]];
const blend = (a, p, b, q) => a.map((value, axis) => p * value + q * b[axis]);
const normalised = a => a.map(value => value / Math.hypot(...a));

class Camera {
  // A `flat` camera looks straight down, and dragging pans it instead of turning it.
  constructor(up, flat, onChange) {
    this.up = normalised(up);
    this.east = normalised(cross(Math.abs(up[1]) < 0.9 ? [0, 1, 0] : [0, 0, 1], up));
    this.north = cross(this.up, this.east);
    this.flat = flat;
    this.onChange = onChange;
    this.reset();
  }

  reset() {
    Object.assign(this, {zoom: 1, x: 0, y: 0},
      this.flat ? {yaw: 0, pitch: Math.PI / 2} : {yaw: 0.5, pitch: 0.6});
  }

  // The directions to the right, up the screen, and towards the viewer.
  axes() {
    const [cosine, sine] = [Math.cos(this.yaw), Math.sin(this.yaw)];
    const right = blend(this.east, cosine, this.north, sine);
    const ahead = blend(this.east, -sine, this.north, cosine);
    const above = blend(ahead, Math.sin(this.pitch), this.up, Math.cos(this.pitch));
    return [right, above, cross(right, above)];
  }

  // Pans or turns the view. x and y are in widths of the canvas.
  drag(x, y, slides) {
    if (slides || this.flat) {
      this.x += x;
      this.y += y;
    } else {
      this.yaw -= 4 * x;
      this.pitch = Math.max(-Math.PI / 2, Math.min(Math.PI / 2, this.pitch + 4 * y));
    }
    this.onChange();
  }

  // Zooms about the point (x, y), measured from the middle of the canvas.
  magnify(factor, x = 0, y = 0) {
    this.zoom *= factor;
    this.x = x + (this.x - x) * factor;
    this.y = y + (this.y - y) * factor;
    this.onChange();
  }

  listenTo(canvas) {
    let last = null;
    canvas.addEventListener('pointerdown', event => { last = event; });
    for (const end of ['pointerup', 'pointercancel']) addEventListener(end, () => { last = null; });
    addEventListener('pointermove', event => {
      if (!last || event.pointerId !== last.pointerId) return;
      this.drag((event.clientX - last.clientX) / canvas.clientWidth,
        (event.clientY - last.clientY) / canvas.clientWidth, event.shiftKey);
      last = event;
    });
    // The wheel alone still scrolls the page. A pinch on a touchpad comes with Ctrl.
    canvas.addEventListener('wheel', event => {
      if (!event.ctrlKey && !event.metaKey) return;
      event.preventDefault();
      const {clientWidth: width, clientHeight: height} = canvas;
      this.magnify(Math.exp(-Math.max(-25, Math.min(25, event.deltaY)) / 100),
        event.offsetX / width - 0.5, (event.offsetY - height / 2) / width);
    }, {passive: false});
    canvas.addEventListener('keydown', event => {
      const step =
        {ArrowLeft: [-1, 0], ArrowRight: [1, 0], ArrowUp: [0, -1], ArrowDown: [0, 1]}[event.key];
      if (!step) return;
      event.preventDefault();
      this.drag(step[0] / 30, step[1] / 30, event.shiftKey);
    });
  }
}
