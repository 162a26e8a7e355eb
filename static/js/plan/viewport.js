// Which part of the plan is shown. A place is [x, y] on the plan, y up; a spot is [x, y] on the canvas, y down.

const MARGIN = 40;
const MIN_SPAN = 6;
const EMPTY = [[0, 0], [60, 40]];
export const apart = (a, b) => Math.hypot(a[0] - b[0], a[1] - b[1]);

export class Viewport {
  centre = [0, 0];
  zoom = 1;
  size = [1, 1];

  spot([x, y]) {
    return [this.size[0] / 2 + (x - this.centre[0]) * this.zoom, this.size[1] / 2 - (y - this.centre[1]) * this.zoom];
  }

  place([x, y]) {
    return [this.centre[0] + (x - this.size[0] / 2) / this.zoom, this.centre[1] - (y - this.size[1] / 2) / this.zoom];
  }

  shows(spot) {
    return spot.every((value, axis) => value >= 0 && value <= this.size[axis]);
  }

  fit(places) {
    for (const axis of [0, 1]) {
      const values = (places.length ? places : EMPTY).map((place) => place[axis]);
      const [low, high] = [Math.min(...values), Math.max(...values)];
      const zoom = Math.max(this.size[axis] - 2 * MARGIN, 1) / Math.max(high - low, MIN_SPAN);
      this.centre[axis] = (low + high) / 2;
      this.zoom = axis ? Math.min(this.zoom, zoom) : zoom;
    }
  }

  // Brings what is under `from` to `to`, larger by `factor`.
  shift(from, to, factor = 1) {
    const held = this.place(from);
    this.zoom = Math.min(Math.max(this.zoom * factor, 1e-5), 2000);
    const now = this.place(to);
    this.centre = this.centre.map((value, axis) => value + held[axis] - now[axis]);
  }

  // The side of a grid square, and the length of the scale bar.
  get step() {
    const most = 110 / this.zoom;
    const power = 10 ** Math.floor(Math.log10(most));
    return power * ([5, 2].find((factor) => factor * power <= most) ?? 1);
  }
}
