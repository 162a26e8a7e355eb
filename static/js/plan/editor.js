// The plan editor's state: the tool, the selection and the view. The geometry itself is only ever in the sheet's cells.

import * as sheet from "../sheet/sheet.js";
import { readNumber, readPlan } from "./cells.js";
import * as editing from "./editing.js";
import { paint, paintLegend } from "./paint.js";
import { apart, Viewport } from "./viewport.js";

export class Editor {
  view = new Viewport();
  chosenTool = null;
  drawing = null; // The key of the outline whose corners are being clicked.
  selectedId = null;
  crosshair = null;
  picks = []; // The clicks of the two-click tools.
  draft = {}; // The cells of a drag that has not ended.
  follows = true; // The view fits the content until the engineer zooms, pans or draws.

  // The server draws the section anew when a method adds an outline; the work in hand goes on from `previous`.
  constructor(root, previous) {
    if (previous) Object.assign(this, previous, { draft: {} });
    this.root = root;
    this.texts = root.dataset;
    this.options = JSON.parse(root.dataset.plan);
    this.canvas = this.find(".plan-canvas");
    this.refresh();
  }

  find(selector) {
    return this.root.querySelector(selector);
  }

  say(message, isError = false) {
    Object.assign(this.find(".plan-message"), { textContent: message ?? "" }).classList.toggle("failed", isError);
  }

  get tool() {
    if (sheet.locked) return "move";
    if (this.chosenTool && this.find(`[data-tool="${CSS.escape(this.chosenTool)}"]`)) return this.chosenTool;
    if (this.options.scaled && !this.scene.inMetres) return "scale";
    const [first] = this.plan.polygons;
    if (first?.vertices?.length === 0) return `polygon:${first.key}`;
    return this.options.points && (!first || editing.nextUnplaced(this.plan, "p")) ? "p" : "move";
  }

  get polygon() {
    const { tool } = this;
    return this.plan.polygons.find(({ key }) => tool === `polygon:${key}`);
  }

  get selected() {
    return this.handles.find(({ id }) => id === this.selectedId);
  }

  get isDrawing() {
    return this.polygon?.vertices && (this.drawing === this.polygon.key || this.polygon.vertices.length < 3);
  }

  choose(tool) {
    Object.assign(this, { chosenTool: tool, drawing: null, selectedId: null, picks: [] });
    this.refresh();
  }

  handleAt(spot, reach) {
    if (sheet.locked || ["scale", "align"].includes(this.tool)) return undefined;
    const { polygon } = this;
    // An outline may be drawn through a point, and a point placed on an outline's corner.
    const wanted = (handle) => (polygon ? handle.polygon?.key === polygon.key : handle.row || !this.isPlacing);
    const away = (handle) => apart(this.view.spot(handle.place), spot);
    return this.handles.filter((handle) => away(handle) <= reach && wanted(handle)).sort((a, b) => away(a) - away(b))[0];
  }

  get isPlacing() {
    return ["p", "s"].includes(this.tool) && editing.nextUnplaced(this.plan, this.tool);
  }

  click(spot, reach) {
    const { tool, polygon, plan, options } = this;
    const handle = this.handleAt(spot, this.isPlacing ? 6 : reach);
    const hadSelection = this.selected;
    let place = this.view.place(spot);
    this.selectedId = null;
    if (handle?.index === 0 && this.isDrawing && polygon.vertices.length > 2) this.choose(null);
    else if (handle) this.selectedId = handle.id;
    else if (tool === "scale" || tool === "align") {
      if (tool === "align" && this.picks.length) place = this.snapped(spot, reach) ?? place;
      this.pick(tool, place);
    } else if (polygon?.vertices) {
      if (this.isDrawing) Object.assign(this, { chosenTool: tool, drawing: polygon.key });
      this.commit(editing.withVertex(polygon, place, this.isDrawing, options.limits));
    } else if (this.isPlacing || (["p", "s"].includes(tool) && !hadSelection)) {
      this.commit(editing.placed(plan, tool, place, options.limits));
    }
    this.refresh();
    if (this.picks.length === 2) this.find("#plan-distance").focus();
  }

  snapped(spot, reach) {
    const away = (place) => apart(this.view.spot(place), spot);
    return this.content.filter((place) => away(place) <= reach).sort((a, b) => away(a) - away(b))[0];
  }

  pick(tool, place) {
    this.picks = this.picks.length === 1 ? [...this.picks, place] : [place];
    if (this.picks.length < 2) return;
    if (tool === "scale") {
      // What was there before this picture came, or lies off it, was not drawn on it.
      const [low, high] = this.scene.picture.corners;
      const isOnPicture = ({ place }) => place.every((value, axis) => value >= low[axis] && value <= high[axis]);
      this.find("[name=rescale]").checked = sheet.get("plan_unchecked") !== "1" && this.handles.some(isOnPicture);
      return;
    }
    this.commit(editing.aligned(this.plan, this.picks));
    this.follows = true;
    this.choose(null);
  }

  applyScale() {
    const [metres, withDrawing] = [readNumber(this.find("#plan-distance").value), this.find("[name=rescale]").checked];
    const changes = editing.scaled(this.plan, this.picks, metres, withDrawing, this.options.limits);
    if (!changes) return this.say(this.texts.badDistance, true);
    this.commit(changes);
    this.follows = true;
    this.choose(null);
    this.canvas.focus({ preventScroll: true });
  }

  erase() {
    if (!this.selected) return;
    const changes = editing.erased(this.selected, sheet.keys().filter(sheet.get));
    this.selectedId = null;
    this.commit(changes);
    this.canvas.focus({ preventScroll: true });
  }

  commit(changes) {
    this.draft = {};
    this.follows = false;
    this.say(changes ? "" : this.texts.full, true);
    const { top } = this.canvas.getBoundingClientRect();
    if (changes) sheet.set(changes);
    this.refresh();
    this.stayAt(top);
  }

  // A new point adds rows above the plan, which must not slide from under the pointer.
  stayAt(top) {
    window.scrollBy({ top: this.canvas.getBoundingClientRect().top - top, behavior: "instant" });
  }

  refresh() {
    const given = JSON.parse(this.root.parentElement.querySelector("[data-plan-state]").dataset.planState);
    const get = (key) => this.draft[key] ?? sheet.get(key);
    this.plan = readPlan(get, sheet.keys(), this.options);
    this.handles = editing.handlesOf(this.plan);
    const before = this.scene?.picture;
    this.scene = this.compose(given);
    if (JSON.stringify(before) !== JSON.stringify(this.scene.picture)) Object.assign(this, { follows: true, picks: [] });
    if (before?.href !== this.scene.picture?.href) this.chosenTool = null;
    this.content = [...this.scene.shapes.flatMap(({ vertices }) => vertices), ...this.scene.markers.map(({ place }) => place)];
    paintLegend(this.find(".plan-legend"), this.scene, this.options);
    if (!sheet.locked) this.showControls();
    this.redraw();
  }

  redraw() {
    const { view, scene } = this;
    view.size = [this.canvas.clientWidth, this.canvas.clientHeight];
    if (this.follows) view.fit([...(scene.picture?.corners ?? []), ...this.content]);
    const vertices = sheet.locked ? [] : this.handles.filter(({ polygon }) => polygon).map(({ place }) => place);
    const cues = { vertices, picks: this.picks, selected: this.selected?.place, crosshair: this.crosshair };
    paint(this.canvas, { ...scene, ...cues }, view, this.options, this.texts.metres);
  }

  compose({ image, shapes, markers, flagged, meanings }) {
    const { corner, scale, polygons, rows } = this.plan;
    const far = image && [corner[0] + image.width * (scale ?? 1), corner[1] + image.height * (scale ?? 1)];
    const own = polygons.map((polygon) => ({ ...polygon, vertices: polygon.vertices ?? [], closed: this.drawing !== polygon.key }));
    return {
      picture: image && { href: `${this.texts.picture}?v=${image.id}`, corners: [corner, far] },
      inMetres: !image || scale !== null,
      shapes: [...shapes, ...own],
      markers: [
        ...rows.filter(({ place }) => place).map((row) => this.markerOf(row, flagged)),
        ...markers.map((marker) => ({ ...marker, place: [marker.x, marker.y] })),
      ],
      meanings,
    };
  }

  markerOf({ row, prefix, number, name, place }, flagged) {
    if (prefix === "s") return { row, place, kind: "source", label: this.texts.sourceLabel.replace("{}", number), note: name };
    const kind = sheet.get(`${row}:${this.options.inaccessible}`) === "1" ? "inaccessible" : "point";
    const words = name.length > this.options.limits.label ? { label: `[${number}]`, note: name } : { label: name || String(number) };
    return { row, place, kind, flagged: flagged.includes(name || String(number)), ...words };
  }

  nameOf({ prefix, number, name, polygon, index }) {
    if (polygon) return `${polygon.label}: ${this.texts.vertex} ${index + 1}`;
    return prefix === "p" ? `${this.texts.point} ${name || number}` : `${this.texts.source} ${number}${name && ` (${name})`}`;
  }

  hint() {
    const { tool, polygon, texts, isPlacing } = this;
    if (isPlacing) return texts.hintPlace.replace("{}", () => this.nameOf(isPlacing));
    if (polygon) return `${polygon.label}. ${polygon.vertices ? (this.isDrawing ? texts.hintDraw : texts.hintEdit) : texts.hintUnreadable}`;
    if (this.picks.length === 2) return texts.hintDistance;
    return { p: texts.hintPoint, s: texts.hintSource, move: texts.hintMove, scale: texts.hintScale, align: texts.hintAlign }[tool];
  }

  showControls() {
    const { scene, selected, tool } = this;
    const states = {
      bare: !scene.picture,
      picture: scene.picture,
      scaled: scene.picture && scene.inMetres,
      unchecked: sheet.get("plan_unchecked") === "1",
      // Nothing can be judged against a picture that still lacks its scale.
      checkable: scene.inMetres || !this.options.scaled,
      selected: selected && !Object.keys(this.draft).length,
      point: selected?.prefix === "p",
      measured: this.picks.length === 2,
      drawn: this.handles.length,
    };
    for (const part of this.root.querySelectorAll("[data-when]")) part.hidden = !states[part.dataset.when];
    for (const button of this.root.querySelectorAll("[data-tool]")) {
      button.setAttribute("aria-pressed", button.classList.toggle("active", button.dataset.tool === tool));
    }
    // Writing the same words again would have a screen reader repeat them.
    for (const [selector, words] of [[".plan-hint", this.hint()], ["[data-selected]", selected ? this.nameOf(selected) : ""]]) {
      if (this.find(selector).textContent !== words) this.find(selector).textContent = words;
    }
    const flag = this.find("[name=inaccessible]");
    if (flag && states.point) flag.checked = sheet.get(`${selected.row}:${this.options.inaccessible}`) === "1";
  }
}
