// A picture, repeated along the axes that wrap. It can be dragged, and zoomed with the wheel.
// With a brush, the first button paints and the others drag.

// The image at half its size, again and again, while that is still at least `width` wide. Firefox
// ignores imageSmoothingQuality and reads only four pixels, which is exact for a half alone.
function reduced(levels, width) {
  let index = 0;
  while (levels[index].width >= 2 * width && levels[index].width > 1) {
    if (++index < levels.length) continue;
    const last = levels.at(-1), half = new OffscreenCanvas(Math.ceil(last.width / 2), Math.ceil(last.height / 2));
    half.getContext("2d").drawImage(last, 0, 0, half.width, half.height);
    levels.push(half);
  }
  return levels[index];
}

export default {
  props: ["src", "across", "down", "actualSize", "isBrushing", "brushWidth", "marks"],
  emits: ["stroke"],
  template: `<canvas class="repeats" role="img" :data-shown="shown" @pointerdown="press"
                     :class="{ brushing: isBrushing }" @pointermove="move" @pointerup="release"
                     @pointercancel="release" @pointerleave="cursor = null; draw()" @contextmenu.prevent
                     @wheel.prevent="zoomBy" @dblclick="isBrushing || reset()" />`,
  data: () => ({ shown: null, zoom: 1, pan: [0, 0], stroke: null, cursor: null }),
  watch: { src: "load", marks: "draw" },
  mounted() {
    this.observer = new ResizeObserver(this.draw);
    this.observer.observe(this.$el);
    this.load();
  },
  unmounted() { this.observer.disconnect(); },
  methods: {
    async load() {
      const src = this.src;
      const image = src && (await createImageBitmap(await (await fetch(src)).blob()));
      if (src !== this.src) return;
      if (!image || this.isActualSize !== this.actualSize) this.reset();
      this.levels?.[0].close();
      this.levels = image ? [image] : null;
      this.isActualSize = this.actualSize;
      this.draw();
      this.shown = src;
    },
    reset() {
      this.zoom = 1;
      this.pan = [0, 0];
      this.draw();
    },
    // In tiles, from the corner of the first repeat.
    at(event) {
      const [x, y, w, h] = this.first, density = window.devicePixelRatio;
      return [(event.offsetX * density - x) / w, (event.offsetY * density - y) / h];
    },
    press(event) {
      this.$el.setPointerCapture(event.pointerId);
      if (this.isBrushing && this.first && event.button === 0) this.stroke = [this.at(event)];
    },
    move(event) {
      const isHeld = this.$el.hasPointerCapture(event.pointerId);
      this.cursor = this.isBrushing && this.first ? this.at(event) : null;
      if (this.stroke && this.cursor) {
        const [x, y] = this.stroke.at(-1);
        if (Math.hypot(this.cursor[0] - x, this.cursor[1] - y) > this.brushWidth / 2) this.stroke.push(this.cursor);
      } else if (isHeld) {
        this.pan = [this.pan[0] + event.movementX, this.pan[1] + event.movementY];
      }
      if (isHeld || this.cursor) this.draw();
    },
    release() {
      if (this.stroke) this.$emit("stroke", { width: this.brushWidth, points: this.stroke });
      this.stroke = null;
      this.draw();
    },
    zoomBy(event) {
      const zoom = Math.min(Math.max(this.zoom * Math.exp(-event.deltaY / 600), 0.3), 8);
      this.pan = this.pan.map((offset) => (offset * zoom) / this.zoom);
      this.zoom = zoom;
      this.draw();
    },
    draw() {
      const canvas = this.$el, image = this.levels?.[0], density = window.devicePixelRatio;
      const width = (canvas.width = Math.round(canvas.clientWidth * density));
      const height = (canvas.height = Math.round(canvas.clientHeight * density));
      if (!image || !width || !height) return;
      const [inWidth, inHeight] = [width / image.width, height / image.height];
      const fit = this.across && this.down
        ? Math.sqrt(inWidth * inHeight) / 3 // nine tiles, whatever the panel's shape
        : Math.min(inWidth / (this.across ? 3 : 1), inHeight / (this.down ? 3 : 1));
      const scale = this.zoom * (this.isActualSize ? 1 : fit);
      // Whole pixels, since a fraction would draw a line between the repeats.
      const [w, h] = [image.width, image.height].map((side) => Math.max(Math.round(side * scale), 1));
      // At its actual size, a tile is shown where four copies meet.
      const start = (room, side, wraps, pan) => {
        const first = Math.round(room / 2 - (wraps && this.isActualSize ? 0 : side / 2) + pan * density);
        return wraps ? (first % side) - side : first;
      };
      const context = canvas.getContext("2d");
      const [left, top] = [start(width, w, this.across, this.pan[0]), start(height, h, this.down, this.pan[1])];
      const level = reduced(this.levels, w);
      this.first = [left, top, w, h];
      for (let y = top; y < height; y += this.down ? h : Infinity) {
        for (let x = left; x < width; x += this.across ? w : Infinity) context.drawImage(level, x, y, w, h);
      }
      this.drawMarks(context);
      this.drawBrush(context);
    },
    // A ring round each doubted place, in the one repeat that is nearest to the middle.
    drawMarks(context) {
      const [left, top, w, h] = this.first, { width, height } = this.$el;
      const nearest = (at, side, room, wraps) => (wraps ? at + side * Math.round((room / 2 - at) / side) : at);
      for (const [down, across, radius] of this.marks || []) {
        context.beginPath();
        context.arc(nearest(left + across * w, w, width, this.across), nearest(top + down * h, h, height, this.down),
                    radius * Math.max(w, h), 0, 2 * Math.PI);
        for (const [strokeStyle, lineWidth] of [["#000", 4], ["#ffc861", 2]]) {
          Object.assign(context, { strokeStyle, lineWidth }).stroke();
        }
      }
      context.beginPath();
    },
    drawBrush(context) {
      const [left, top, w, h] = this.first, points = this.stroke || (this.cursor && [this.cursor]);
      if (!points || !this.isBrushing) return;
      Object.assign(context, { lineCap: "round", lineJoin: "round", strokeStyle: "#f0a04088",
                               lineWidth: this.brushWidth * Math.max(w, h) });
      for (const [x, y] of [points[0], ...points]) context.lineTo(left + x * w + 0.01, top + y * h);
      context.lineTo(left + points.at(-1)[0] * w, top + points.at(-1)[1] * h);
      context.stroke();
    },
  },
};
