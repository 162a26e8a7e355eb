// The time history: draws what the server has thinned out for the span in view, and lets a stretch be dragged.

import { make, texts } from "./panel.js";

const HEIGHT = 260;
const DAY = 86400;
const COLOURS = { readings: "#176b3a30", exclusions: "#b02a3745", selection: "#1d5c9628" };
let library;

function loadLibrary() {
  const load = (element) => new Promise((onload, onerror) => document.head.append(Object.assign(element, { onload, onerror })));
  library ??= Promise.all([load(make("script", { src: texts.chartScript })), load(make("link", { rel: "stylesheet", href: texts.chartStyle }))]);
  return library.catch((error) => {
    library = undefined;
    throw error;
  });
}

// The axis is the meter's own clock, so it is read as UTC whatever the browser's zone.
function tickLabels(timing, ticks, step) {
  if (timing === "none") return ticks.map((tick) => (tick % 1 ? String(tick + 0.5) : ""));
  return ticks.map((tick, index) => {
    const iso = new Date(tick * 1000).toISOString();
    const hours = timing === "elapsed" ? Math.floor(tick / 3600) : iso.slice(11, 13);
    const isNewDay = timing === "dated" && (!index || Math.floor(tick / DAY) !== Math.floor(ticks[index - 1] / DAY));
    return hours + iso.slice(13, step < 60 ? 19 : 16) + (isNewDay ? `\n${iso.slice(8, 10)}.${iso.slice(5, 7)}` : "");
  });
}

function tickPlaces(timing, low, high, room) {
  const least = (high - low) / Math.max(room / 75, 2);
  const steps = [1, 2, 5, 10, 15, 30, 60, 120, 300, 600, 900, 1800, 3600, 7200, 10800, 21600, 43200];
  const step = steps.find((each) => each >= least) ?? Math.ceil(least / DAY) * DAY;
  const ticks = [];
  for (let tick = Math.ceil(low / step) * step; tick <= high; tick += step) ticks.push(timing === "none" ? tick + 0.5 : tick);
  return ticks.filter((tick) => tick <= high);
}

export class Chart {
  marks = { readings: [], exclusions: [], selection: [] };
  #request = 0;
  #timer;

  // `load(span)` gives {times, levels}; `choose(span)` is told of a dragged stretch.
  static async create(box, recording, load, choose) {
    await loadLibrary();
    return new Chart(box, recording, load, choose);
  }

  constructor(box, { timing, span }, load, choose) {
    Object.assign(this, { whole: span, view: span, load, choose });
    const time = {
      splits: (plot, _axis, low, high) => tickPlaces(timing, low, high, plot.width),
      values: (_plot, ticks) => tickLabels(timing, ticks, ticks[1] - ticks[0]),
      size: 46,
    };
    const options = {
      width: box.clientWidth,
      height: HEIGHT,
      padding: [10, 28, 0, 0],
      legend: { show: false },
      cursor: { drag: { x: false, y: false }, y: false, points: { show: false }, bind: { dblclick: () => null } },
      scales: { x: { time: false, range: () => this.view }, y: { range: (_plot, low, high) => (low === null ? [0, 100] : [low - 2, high + 2]) } },
      axes: [time, { size: 42 }],
      series: [{}, { stroke: "#14304a", width: 1, points: { show: false }, paths: uPlot.paths.stepped({ align: 1 }) }],
      hooks: { drawClear: [(plot) => this.#paintMarks(plot)] },
    };
    this.plot = new uPlot(options, [[], []], box);
    this.observer = new ResizeObserver(() => box.clientWidth && this.plot.setSize({ width: box.clientWidth, height: HEIGHT }));
    this.observer.observe(box);
    this.#listen(this.plot.over);
  }

  destroy() {
    this.#request++;
    clearTimeout(this.#timer);
    this.observer.disconnect();
    this.plot.destroy();
  }

  mark(marks) {
    Object.assign(this.marks, marks);
    if (this.plot.data[0].length) this.plot.redraw(false);
  }

  // Moves at once with the points that it has; the finer ones follow.
  show([start, end] = this.view) {
    const [low, high] = this.whole;
    const width = Math.min(Math.max(end - start, 2), high - low);
    const from = Math.min(Math.max(start, low), high - width);
    this.view = [from, from + width];
    if (this.plot.data[0].length) this.plot.setScale("x", { min: from, max: from + width });
    clearTimeout(this.#timer);
    const request = ++this.#request;
    this.#timer = setTimeout(async () => {
      const data = await this.load(this.view);
      if (request !== this.#request || !data) return;
      // uPlot widens a scale around a single point, so the view's ends are always among the points.
      const before = Math.min(this.view[0], data.times[0] ?? Infinity) - 1;
      const after = Math.max(this.view[1], data.times.at(-1) ?? -Infinity) + 1;
      this.plot.setData([[before, ...data.times, after], [null, ...data.levels, null]]);
      this.plot.root.dataset.points = data.times.length;
    }, 60);
  }

  zoom(factor, around = (this.view[0] + this.view[1]) / 2) {
    this.show(this.view.map((edge) => around + (edge - around) * factor));
  }

  pan(share) {
    this.show(this.view.map((edge) => edge + (this.view[1] - this.view[0]) * share));
  }

  #listen(area) {
    const timeAt = ({ clientX }) => {
      const { left, width } = area.getBoundingClientRect();
      return this.view[0] + Math.min(Math.max((clientX - left) / width, 0), 1) * (this.view[1] - this.view[0]);
    };
    let drag = null;
    const dragged = (event) => [drag.time, timeAt(event)].sort((a, b) => a - b);
    area.addEventListener("pointerdown", (event) => {
      if (event.button || !event.isPrimary) return;
      drag = { time: timeAt(event), x: event.clientX, before: this.marks.selection };
      area.setPointerCapture(event.pointerId);
    });
    area.addEventListener("pointermove", (event) => {
      if (!drag || !event.isPrimary) return;
      const [start, end] = dragged(event);
      this.mark({ selection: [{ start, end }] });
    });
    for (const type of ["pointerup", "pointercancel"]) {
      area.addEventListener(type, (event) => {
        if (!drag || !event.isPrimary) return;
        const [start, end] = dragged(event);
        if (type === "pointerup" && Math.abs(event.clientX - drag.x) > 2 && start < end) this.choose([start, end]);
        else this.mark({ selection: drag.before });
        drag = null;
      });
    }
    const onWheel = (event) => {
      if (!event.ctrlKey && !event.metaKey) return;
      event.preventDefault();
      this.zoom(Math.exp(Math.min(Math.max(event.deltaY, -100), 100) / 250), timeAt(event));
    };
    area.addEventListener("wheel", onWheel, { passive: false });
  }

  #paintMarks({ ctx, bbox }) {
    const [low, high] = this.view;
    const place = (time) => bbox.left + Math.min(Math.max((time - low) / (high - low), 0), 1) * bbox.width;
    ctx.save();
    for (const [kind, stretches] of Object.entries(this.marks)) {
      ctx.fillStyle = COLOURS[kind];
      ctx.strokeStyle = COLOURS[kind].slice(0, 7);
      ctx.lineWidth = 1;
      for (const { start, end } of stretches.filter((each) => each.end > low && each.start < high)) {
        const box = [place(start), bbox.top, Math.max(place(end) - place(start), 2), bbox.height];
        if (kind !== "selection" || start > low || end < high) ctx.fillRect(...box);
        ctx.strokeRect(...box);
      }
    }
    ctx.restore();
  }
}
