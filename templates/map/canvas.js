"use strict";
// The map: marks over a backdrop, in Mercator's projection, which can be dragged, zoomed and clicked.
// x is the longitude and y the Mercator ordinate, both in degrees.

const RADIAN = Math.PI / 180;
const METRES_PER_DEGREE = 111320; // of longitude, on the equator
const INK = "#39424e";
const REACH_PX = 9;
const MARGIN_PX = 48;
const SMALLEST_FIT_DEGREES = 0.01;
const SCALE_LIMITS = [1, 2e6]; // pixels per degree

const yOf = (latitude) => Math.asinh(Math.tan(Math.max(-85, Math.min(85, latitude)) * RADIAN)) / RADIAN;
const latitudeOf = (y) => Math.atan(Math.sinh(y * RADIAN)) / RADIAN;

function roundBelow(value) {
  const power = 10 ** Math.floor(Math.log10(value));
  return power * ([5, 2].find((step) => step * power <= value) ?? 1);
}

// Blends a sprite into a picture, centred on a pixel. Without a graphics card this is much quicker than drawImage.
function stamp(picture, sprite, x, y) {
  const [to, from, size, width] = [picture.data, sprite.data, sprite.width, picture.width];
  const [left, top] = [x - size / 2, y - size / 2];
  const [rows, columns] = [Math.min(size, picture.height - top), Math.min(size, width - left)];
  for (let row = Math.max(0, -top); row < rows; row++) {
    for (let column = Math.max(0, -left); column < columns; column++) {
      const source = 4 * (row * size + column);
      const target = 4 * ((top + row) * width + left + column);
      const alpha = from[source + 3];
      for (let channel = 0; alpha && channel < 3; channel++) {
        to[target + channel] = (from[source + channel] * alpha + to[target + channel] * (255 - alpha) + 255) >> 8;
      }
    }
  }
}

class MapCanvas {
  // A mark has x, y, text, colour, size and isRound. Those that come first are drawn on top.
  constructor(canvas, backdrop, tiles, onPick) {
    Object.assign(this, { canvas, backdrop, tiles, onPick, names: [], radius: 0, marks: [], chosen: null, x: 0, y: 0, scale: 1 });
    this.sprites = new Map();
    this.pointers = new Map();
    this.listen();
    new ResizeObserver(() => (this.isFitted ? this.fit() : this.redraw())).observe(canvas);
  }

  get width() { return this.canvas.clientWidth; }
  get height() { return this.canvas.clientHeight; }

  // A function from a mark to its place in pixels.
  placer() {
    const { x, y, scale, width, height } = this;
    return (mark) => [width / 2 + (mark.x - x) * scale, height / 2 - (mark.y - y) * scale];
  }

  show(marks) {
    // A filter changes the height of the totals, and must not move the map.
    [this.marks, this.isFitted] = [marks, false];
    this.redraw();
  }

  fit() {
    if (!this.marks.length) return;
    const [[west, east], [south, north]] = ["x", "y"].map((axis) =>
      this.marks.reduce(([low, high], mark) => [Math.min(low, mark[axis]), Math.max(high, mark[axis])], [Infinity, -Infinity]));
    const room = (pixels, degrees) => Math.max(pixels - 2 * MARGIN_PX, MARGIN_PX) / Math.max(degrees, SMALLEST_FIT_DEGREES);
    this.scale = Math.min(room(this.width, east - west), room(this.height, north - south));
    [this.x, this.y, this.isFitted] = [(west + east) / 2, (south + north) / 2, true];
    this.redraw();
  }

  choose(mark) {
    this.chosen = mark;
    if (mark) {
      const [left, top] = this.placer()(mark);
      if (left < 0 || left > this.width || top < 0 || top > this.height) [this.x, this.y] = [mark.x, mark.y];
    }
    this.redraw();
  }

  pan(right, down) {
    this.isFitted = false;
    this.x -= right / this.scale;
    this.y += down / this.scale;
    this.redraw();
  }

  // What is at (left, top) stays there.
  zoom(factor, left = this.width / 2, top = this.height / 2) {
    const [right, down] = [left - this.width / 2, top - this.height / 2];
    this.pan(-right, -down);
    this.scale = Math.max(SCALE_LIMITS[0], Math.min(SCALE_LIMITS[1], this.scale * factor));
    this.pan(right, down);
  }

  // Every mark within reach, so that none is hidden by another at the same point.
  marksAt(left, top) {
    const place = this.placer();
    return this.marks.filter((mark) => {
      const [x, y] = place(mark);
      return Math.hypot(x - left, y - top) <= Math.max(REACH_PX, this.radius * mark.size);
    });
  }

  listen() {
    const { canvas, pointers } = this;
    const at = (event) => [event.offsetX, event.offsetY];
    let travelPx = 0;
    canvas.addEventListener("pointerdown", (event) => {
      canvas.setPointerCapture(event.pointerId);
      travelPx = pointers.size ? Infinity : 0;
      pointers.set(event.pointerId, at(event));
    });
    canvas.addEventListener("pointermove", (event) => {
      const [before, now] = [pointers.get(event.pointerId), at(event)];
      if (!before) return;
      const other = [...pointers.values()].find((point) => point !== before);
      const gap = (a, b) => Math.hypot(a[0] - b[0], a[1] - b[1]);
      if (other) this.zoom((gap(now, other) || 1) / (gap(before, other) || 1), ...other);
      else this.pan(now[0] - before[0], now[1] - before[1]);
      travelPx += gap(now, before);
      pointers.set(event.pointerId, now);
    });
    canvas.addEventListener("pointerup", (event) => {
      if (pointers.delete(event.pointerId) && travelPx < 5) this.onPick(this.marksAt(...at(event)));
    });
    canvas.addEventListener("pointercancel", (event) => pointers.delete(event.pointerId));
    canvas.addEventListener("wheel", (event) => {
      event.preventDefault();
      this.zoom(2 ** (-event.deltaY / (event.deltaMode ? 8 : 250)), ...at(event));
    }, { passive: false });
    canvas.addEventListener("keydown", (event) => {
      const step = { ArrowLeft: [80, 0], ArrowRight: [-80, 0], ArrowUp: [0, 80], ArrowDown: [0, -80] }[event.key];
      const factor = { "+": 2, "=": 2, "-": 0.5 }[event.key];
      if (event.ctrlKey || event.metaKey || event.altKey || !(step || factor)) return;
      event.preventDefault();
      if (step) this.pan(...step);
      else this.zoom(factor);
    });
  }

  redraw() {
    this.frame ||= requestAnimationFrame(() => {
      this.frame = 0;
      this.draw();
    });
  }

  draw() {
    const { canvas, width, height } = this;
    if (!width || !height) return;
    const ratio = window.devicePixelRatio;
    const [across, down] = [Math.round(width * ratio), Math.round(height * ratio)];
    if (canvas.width !== across || canvas.height !== down) Object.assign(canvas, { width: across, height: down });
    const pen = canvas.getContext("2d", { willReadFrequently: true });
    pen.setTransform(ratio, 0, 0, ratio, 0, 0);
    Object.assign(pen, { fillStyle: this.backdrop.layers.ground_colour, font: "11px Report, system-ui, sans-serif", textAlign: "left" });
    pen.fillRect(0, 0, width, height);
    this.tiles.draw(this);
    this.backdrop.draw(pen, this);
    this.drawGraticule(pen);
    const [stations, marks] = [this.backdrop.drawStations(pen, this), this.inView(this.marks)];
    this.drawMarks(pen, ratio, marks);
    this.names = this.backdrop.drawNames(pen, this, marks, this.radius, stations);
    this.drawScaleAndNorth(pen);
  }

  drawGraticule(pen) {
    const { width, height, scale } = this;
    const step = roundBelow(240 / scale);
    const place = this.placer();
    const label = (value, sides) =>
      `${Math.abs(value).toFixed(Math.max(0, -Math.floor(Math.log10(step) + 1e-9)))}°${sides[+(value < 0)]}`;
    const each = (low, high, draw) => {
      for (let count = Math.ceil(low / step); count * step <= high; count++) draw(count * step);
    };
    const line = (left, top, across, down, text, textLeft, textTop) => {
      pen.fillStyle = "#39424e1c";
      pen.fillRect(left, top, across, down);
      pen.fillStyle = "#556";
      pen.fillText(text, textLeft, textTop);
    };
    each(Math.max(-180, this.x - width / 2 / scale), Math.min(180, this.x + width / 2 / scale), (x) => {
      const left = Math.round(place({ x, y: 0 })[0]);
      line(left, 0, 1, height, label(x, "EW"), left + 3, height - 4);
    });
    each(Math.max(-85, latitudeOf(this.y - height / 2 / scale)), Math.min(85, latitudeOf(this.y + height / 2 / scale)), (latitude) => {
      const top = Math.round(place({ x: 0, y: yOf(latitude) })[1]);
      line(0, top, width, 1, label(latitude, "NS"), 3, top - 3);
    });
  }

  sprite({ colour, size, isRound }, radius) {
    const key = `${colour} ${size} ${isRound} ${radius}`;
    if (!this.sprites.has(key)) {
      const [image, half] = [document.createElement("canvas"), radius * size];
      image.width = image.height = 2 * Math.ceil(half + 1);
      const pen = Object.assign(image.getContext("2d"), { fillStyle: colour, strokeStyle: INK, lineWidth: radius / 5 });
      pen.translate(image.width / 2, image.width / 2);
      if (isRound) pen.arc(0, 0, half, 0, 2 * Math.PI);
      else pen.rect(-0.9 * half, -0.9 * half, 1.8 * half, 1.8 * half);
      pen.fill();
      pen.stroke();
      this.sprites.set(key, pen.getImageData(0, 0, image.width, image.height));
    }
    return this.sprites.get(key);
  }

  // Each with its left and top. Of those that fall on the same two pixels, one under a mark as large is not seen.
  inView(marks) {
    const { width, height } = this;
    const [place, largest, visible] = [this.placer(), new Map(), []];
    for (const mark of marks) {
      const [left, top] = place(mark);
      if (left < -REACH_PX || left > width + REACH_PX || top < -REACH_PX || top > height + REACH_PX) continue;
      const [cell, size] = [(left >> 1) * 8192 + (top >> 1), mark.size ?? 1];
      if (largest.get(cell) >= size) continue;
      largest.set(cell, size);
      visible.push([mark, left, top]);
    }
    return visible;
  }

  drawMarks(pen, ratio, visible) {
    this.radius = visible.length > 2000 ? 2 : visible.length > 300 ? 3 : 4.5;
    const picture = pen.getImageData(0, 0, this.canvas.width, this.canvas.height);
    for (const [mark, left, top] of [...visible].reverse()) {
      stamp(picture, this.sprite(mark, ratio * this.radius), Math.round(left * ratio), Math.round(top * ratio));
    }
    pen.putImageData(picture, 0, 0);
    if (this.chosen) {
      Object.assign(pen, { strokeStyle: "#0b62c4", lineWidth: 3 });
      pen.beginPath();
      pen.arc(...this.placer()(this.chosen), this.radius * this.chosen.size + 7, 0, 2 * Math.PI);
      pen.stroke();
    }
  }

  drawScaleAndNorth(pen) {
    const { width, height } = this;
    const metresPerPixel = (METRES_PER_DEGREE * Math.cos(latitudeOf(this.y) * RADIAN)) / this.scale;
    const metres = roundBelow(160 * metresPerPixel);
    const length = metres / metresPerPixel;
    pen.fillStyle = "#ffffffdd";
    pen.fillRect(width - 24 - length, height - 50, length + 16, 28);
    Object.assign(pen, { fillStyle: INK, textAlign: "center" });
    pen.fillRect(width - 16 - length, height - 31, length, 3);
    pen.fillText(metres < 1000 ? `${metres} m` : `${metres / 1000} km`, width - 16 - length / 2, height - 36);
    pen.fillText("N", width - 22, 18);
    pen.fill(new Path2D(`M${width - 22} 22l7 20l-7 -5l-7 5z`));
  }
}
