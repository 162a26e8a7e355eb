// A plan's geometry as the sheet's cells hold it. measurements/entry/common/plan_fields.py reads the same text.

const NUMBER = /^[-+]?(?:(?:\d{1,3}(?: \d{3})+|\d+)(?:[.,]\d*)?|[.,]\d+)$/;
const plain = (maximumFractionDigits) => new Intl.NumberFormat(document.documentElement.lang, { maximumFractionDigits, useGrouping: false });
const [millimetres, precise] = [plain(3), plain(12)];

export function readNumber(text) {
  const tidy = text.trim().replace(/[−–]/g, "-").replace(/[\u00a0\u202f]/g, " ");
  return NUMBER.test(tidy) ? Number(tidy.replace(",", ".").replaceAll(" ", "")) : null;
}

export const writeNumber = (value) => millimetres.format(Math.abs(value) < 0.0005 ? 0 : value);
export const writeScale = (value) => precise.format(Number(value.toPrecision(7)));
export const writeVertices = (vertices) => vertices.map((vertex) => vertex.map(writeNumber).join("; ")).join("\n");
export const writePlace = (row, [x, y]) => ({ [`${row}:x`]: writeNumber(x), [`${row}:y`]: writeNumber(y) });

const isPlace = (values, limits) => values.length === 2 && values.every((value) => value !== null && Math.abs(value) <= limits.coordinate);

// Null where the text is wrong: the server says why, and the editor must not write over it.
export function readVertices(text, limits) {
  const lines = text.split("\n").filter((line) => line.trim());
  const vertices = lines.map((whole) => {
    const line = whole.trim().replace(/^;+|;+$/g, "");
    return line.split(/[;\t]/.test(line) ? /[;\t]+/ : /,? +/).filter((part) => part.trim()).map(readNumber);
  });
  if (vertices.length > 3 && String(vertices[0]) === String(vertices.at(-1))) vertices.pop();
  return vertices.length <= limits.vertices && vertices.every((vertex) => isPlace(vertex, limits)) ? vertices : null;
}

// `get` gives a cell's text, and `keys` lists the cells.
export function readPlan(get, keys, options) {
  const { limits } = options;
  const numbers = { p: new Set(), s: new Set() };
  for (const key of keys) {
    const [, prefix, number] = key.match(/^([ps])([1-9]\d*)[:.]/) ?? [];
    if (prefix && number <= limits.rows && get(key)) numbers[prefix].add(Number(number));
  }
  const rowsOf = (prefix) =>
    [...numbers[prefix]].sort((a, b) => a - b).map((number) => {
      const row = `${prefix}${number}`;
      const place = [readNumber(get(`${row}:x`)), readNumber(get(`${row}:y`))];
      return { row, prefix, number, name: get(`${row}:name`).trim(), place: isPlace(place, limits) ? place : null };
    });
  const scale = readNumber(get("plan_scale"));
  const corner = [readNumber(get("plan_x")) ?? 0, readNumber(get("plan_y")) ?? 0];
  return {
    rows: [...(options.points ? rowsOf("p") : []), ...(options.sources ? rowsOf("s") : [])],
    polygons: options.polygons.map((polygon) => ({ ...polygon, vertices: readVertices(get(polygon.key), limits) })),
    scale: scale >= limits.scale[0] && scale <= limits.scale[1] ? scale : null,
    corner: isPlace(corner, limits) ? corner : [0, 0],
  };
}

// The cells that take everything drawn to `move(place)`.
export function moveAll(plan, move) {
  return Object.assign(
    {},
    ...plan.rows.filter(({ place }) => place).map(({ row, place }) => writePlace(row, move(place))),
    ...plan.polygons.filter(({ vertices }) => vertices?.length).map(({ key, vertices }) => ({ [key]: writeVertices(vertices.map(move)) })),
  );
}
