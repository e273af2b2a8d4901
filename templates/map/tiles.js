// The Geospatial Information Authority's pale map. Nothing is asked for until the user turns it on.
// It has a canvas of its own, because the pixels of one that holds another site's pictures cannot be read.

const TILE_PX = 256;
const TILE_LEVELS = [5, 18];
const TILES_KEPT = 400;

class Tiles {
  constructor(canvas, address, onLoad) {
    Object.assign(this, { canvas, address, onLoad, isOn: false, images: new Map() });
  }

  // Each with its address, and its left, top and size in pixels.
  covering(view) {
    const level = Math.min(Math.round(Math.log2((360 * view.scale) / TILE_PX)), TILE_LEVELS[1]);
    if (level < TILE_LEVELS[0]) return [];
    const size = (360 * view.scale) / 2 ** level;
    const [west, north] = view.placer()({ x: -180, y: 180 });
    const within = (start, pixels) => {
      const first = Math.max(Math.floor(-start / size), 0);
      return Array.from({ length: Math.min(Math.ceil((pixels - start) / size), 2 ** level) - first }, (_, at) => first + at);
    };
    return within(north, view.height).flatMap((row) => within(west, view.width).map((column) =>
      [`${this.address}/${level}/${column}/${row}.png`, west + column * size, north + row * size, size]));
  }

  image(address) {
    if (!this.images.has(address)) {
      if (this.images.size >= TILES_KEPT) this.images.delete(this.images.keys().next().value);
      this.images.set(address, Object.assign(new Image(), { referrerPolicy: "no-referrer", onload: this.onLoad, src: address }));
    }
    return this.images.get(address);
  }

  draw(view) {
    this.canvas.hidden = !this.isOn;
    if (!this.isOn) return;
    const pen = Object.assign(this.canvas, { width: view.width, height: view.height }).getContext("2d");
    for (const [address, left, top, size] of this.covering(view)) {
      const image = this.image(address);
      if (image.naturalWidth) pen.drawImage(image, left, top, size + 0.5, size + 0.5);
    }
  }
}
