// What lies under the marks, and the names beside them.

const KM_PER_DEGREE = METRES_PER_DEGREE / 1000;
const MOST_STATIONS = 400; // in view, beyond which they would hide the buildings
const MOST_NAMED = { stations: 40, marks: 400 };

class Backdrop {
  constructor(layers) {
    this.layers = layers;
    // Paths hold single precision, so they are kept near their origin.
    this.origin = { x: layers.origin[0], y: yOf(layers.origin[1]) };
    this.sea = this.path(layers.sea);
    this.boundaries = layers.boundaries.map((ring) => ({ path: this.path([ring]), box: boxOf(ring) }));
    this.boundaryNames = layers.boundary_names.map(labelOf);
    this.choose(null);
  }

  // A ring is a flat list of longitudes and latitudes.
  path(rings) {
    const path = new Path2D();
    for (const ring of rings) {
      for (let at = 0; at < ring.length; at += 2) {
        path[at ? "lineTo" : "moveTo"](ring[at] - this.origin.x, this.origin.y - yOf(ring[at + 1]));
      }
    }
    return path;
  }

  // Returns the areas of that case's shaking.
  choose(chosenCase) {
    const { areas, stations } = this.layers.shaking[this.layers.of_case[chosenCase]] ?? { areas: [], stations: [] };
    this.areas = areas.map(([label, colour, rings]) => ({ label, colour, path: this.path(rings) }));
    this.stations = stations.map(labelOf);
    return this.areas;
  }

  draw(pen, view) {
    pen.save();
    pen.translate(...view.placer()(this.origin));
    pen.scale(view.scale, view.scale);
    for (const { colour, path } of this.areas) {
      pen.fillStyle = colour;
      pen.fill(path, "evenodd");
    }
    const pxPerKm = view.scale / (KM_PER_DEGREE * Math.cos(latitudeOf(view.y) * RADIAN));
    if (pxPerKm <= this.layers.coast_up_to_px_per_km && !view.tiles.isOn) {
      pen.fillStyle = this.layers.sea_colour;
      pen.fill(this.sea, "evenodd");
    }
    Object.assign(pen, { strokeStyle: "#7d8794", lineWidth: 1 / view.scale / window.devicePixelRatio });
    const [across, up] = [view.width / 2 / view.scale, view.height / 2 / view.scale];
    for (const { path, box: [west, south, east, north] } of this.boundaries) {
      if (east > view.x - across && west < view.x + across && north > view.y - up && south < view.y + up) pen.stroke(path);
    }
    pen.restore();
  }

  // Returns those whose names there is room for.
  drawStations(pen, view) {
    const stations = view.inView(this.stations);
    if (stations.length > MOST_STATIONS) return [];
    pen.fillStyle = "#2f6b4f";
    pen.beginPath();
    for (const [, left, top] of stations) {
      pen.moveTo(left, top - 4);
      pen.lineTo(left + 4, top + 3);
      pen.lineTo(left - 4, top + 3);
    }
    pen.fill();
    return stations.length > MOST_NAMED.stations ? [] : stations;
  }

  // A name is left out where it would cover a mark or an earlier name. Returns those that were written.
  drawNames(pen, view, marks, radius, stations) {
    const named = marks.length > MOST_NAMED.marks ? [] : marks;
    const reach = (mark) => (mark.size ? radius * mark.size : 4);
    const taken = named.map(([mark, left, top]) => [left - reach(mark), top - reach(mark), left + reach(mark), top + reach(mark)]);
    const isFree = ([west, north, east, south]) =>
      west > 0 && east < view.width && !taken.some((box) => west < box[2] && east > box[0] && north < box[3] && south > box[1]);
    const [written, points] = [[], new Set()];
    Object.assign(pen, { strokeStyle: "#ffffffcc", lineWidth: 3, lineJoin: "round", textAlign: "left" });
    const groups = [[stations, "#2f6b4f"], [named, "#1c2430"], [view.inView(this.boundaryNames).slice(0, MOST_NAMED.stations), "#69727e"]];
    for (const [labels, colour] of groups) {
      for (const [label, left, top] of labels) {
        const text = label.text.length > 24 ? `${[...label.text].slice(0, 23).join("")}…` : label.text;
        const [width, gap, point] = [pen.measureText(text).width, reach(label) + 3, `${colour} ${left} ${top}`];
        const start = [left + gap, left - gap - width].find((west) => isFree([west, top - 6, west + width, top + 6]));
        if (start === undefined || points.has(point)) continue;
        points.add(point);
        taken.push([start, top - 7, start + width, top + 7]);
        pen.fillStyle = colour;
        pen.strokeText(text, start, top + 4);
        pen.fillText(text, start, top + 4);
        written.push(text);
      }
    }
    return written;
  }
}

function labelOf([text, longitude, latitude]) {
  return { text, x: longitude, y: yOf(latitude) };
}

function boxOf(ring) {
  let [west, south, east, north] = [Infinity, Infinity, -Infinity, -Infinity];
  for (let at = 0; at < ring.length; at += 2) {
    [west, east] = [Math.min(west, ring[at]), Math.max(east, ring[at])];
    [south, north] = [Math.min(south, ring[at + 1]), Math.max(north, ring[at + 1])];
  }
  return [west, yOf(south), east, yOf(north)];
}
