// Places for labels at the present zoom, by the rule of measurements/drawing/plan_labels.py.

const HEIGHT = 14;
const TURN = Math.PI / 8;
const cost = ([gap, turn]) => gap + 10 * Math.min(Math.abs(turn), 8.5 - Math.abs(turn));
const TRIES = [11, 26, 42, 60, 80, 105, 135, 165, 200]
  .flatMap((gap) => Array.from({ length: 16 }, (_, index) => [gap, index - 7]))
  .sort((a, b) => cost(a) - cost(b));
const ruler = document.createElement("canvas").getContext("2d");
ruler.font = `12px ${getComputedStyle(document.body).fontFamily}`;

const meet = (a, b) => Math.abs(a.x - b.x) * 2 < a.width + b.width && Math.abs(a.y - b.y) * 2 < a.height + b.height;

function* beside([x, y], width, outwards) {
  for (const [gap, turn] of TRIES) {
    const [across, down] = [Math.cos((outwards + turn) * TURN), Math.sin((outwards + turn) * TURN)];
    const reach = Math.min((gap + width / 2) / Math.abs(across), (gap + HEIGHT / 2) / Math.abs(down));
    yield { x: x + across * reach, y: y + down * reach, width, height: HEIGHT };
  }
}

// A box, by its centre, for each {spot, label}; null for one with no label.
export function placeLabels(markers, [width, height]) {
  const taken = markers.map(({ spot: [x, y] }) => ({ x, y, width: 16, height: 16 }));
  const middle = [0, 1].map((axis) => markers.reduce((sum, { spot }) => sum + spot[axis], 0) / markers.length);
  const fits = (box) => Math.min(box.x, width - box.x) * 2 >= box.width && Math.min(box.y, height - box.y) * 2 >= box.height;
  return markers.map(({ spot, label }) => {
    if (!label) return null;
    const outwards = Math.round(Math.atan2(spot[1] - middle[1], spot[0] - middle[0]) / TURN);
    let nearest;
    for (const box of beside(spot, ruler.measureText(label).width + 5, outwards)) {
      if (!fits(box)) continue;
      nearest ??= box;
      if (taken.some((other) => meet(box, other))) continue;
      taken.push(box);
      return box;
    }
    return nearest;
  });
}
