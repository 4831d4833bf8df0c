// A picture with what was found in it, four corners to drag, and a brush.
// The wheel zooms it. Dragging moves it, with another button if the first one paints.
// Every position is [across, down], from 0 to 1.

const clamp = (value) => Math.min(Math.max(value, 0), 1);

// The perspective that takes the unit square onto four corners.
function perspectiveOnto([a, b, c, d]) {
  const minus = (p, q) => [p[0] - q[0], p[1] - q[1]], cross = (p, q) => p[0] * q[1] - p[1] * q[0];
  const [right, bottom, skew] = [minus(b, c), minus(d, c), minus(minus(a, b), minus(d, c))];
  const area = cross(right, bottom) || 1e-9, [g, h] = [cross(skew, bottom) / area, cross(right, skew) / area];
  return (u, v) => [0, 1].map(
    (i) => (a[i] + (b[i] * (g + 1) - a[i]) * u + (d[i] * (h + 1) - a[i]) * v) / (g * u + h * v + 1 || 1e-9));
}

export default {
  props: ["src", "background", "aspect", "overlay", "outline", "lines", "strokes", "colours",
          "opacity", "brush", "brushWidth", "fixedWidth", "corners", "grid", "pixels"],
  emits: ["stroke", "corners"],
  template: `
    <svg class="painter" :class="{ brushing: brush != null }" :viewBox="viewBox"
         @pointerdown="press" @pointermove="move" @pointerup="release" @pointercancel="release"
         @pointerleave="cursor = null" @wheel.prevent="zoomBy" @dblclick="brush == null && reset()"
         @contextmenu.prevent>
      <rect class="picture" :width="width" :height="height" :fill="background || 'none'" />
      <image v-if="src" :href="src" :width="width" :height="height" preserveAspectRatio="none" />
      <svg :width="width" :height="height">
        <image v-if="overlay" class="blemishes" :href="overlay" :width="width" :height="height"
               preserveAspectRatio="none" />
        <polyline v-for="line in lines" class="lattice" :points="path(line)" />
        <polyline v-for="line in gridLines" class="lattice periods" :points="path(line)" />
        <polygon v-if="outline" class="outline" :points="path(outline)" />
        <g :opacity="opacity">
          <polyline v-for="stroke in allStrokes" class="stroke" :stroke="colours[stroke[0]]"
                    :points="path([stroke[2][0], ...stroke[2]])" :stroke-width="stroke[1] * 1000" />
        </g>
      </svg>
      <g v-if="handles">
        <polygon class="quad" :points="path(handles)" />
        <circle v-for="(point, i) in handles" class="handle" :r="9 * unit" :stroke-width="18 * unit"
                :cx="point[0] * width" :cy="point[1] * height" tabindex="0" role="button"
                :aria-label="'Corner ' + (i + 1)" @pointerdown.stop="grab($event, i)"
                @keydown="nudge($event, i)" @focus="focused = i" @blur="focused = null" />
      </g>
      <svg v-if="magnified" class="magnifier" v-bind="magnified.frame" :viewBox="magnified.viewBox">
        <rect x="-9999" y="-9999" width="20000" height="20000" />
        <image :href="src" :width="width" :height="height" preserveAspectRatio="none" />
        <polygon class="quad" :points="path(handles)" />
      </svg>
      <rect v-if="magnified" class="magnifier-rim" v-bind="magnified.frame" />
      <circle v-if="cursor && brush != null" class="cursor" :r="(fixedWidth || brushWidth) * 500"
              :cx="cursor[0] * width" :cy="cursor[1] * height" />
    </svg>`,
  data: () => ({ drawing: null, unconfirmed: [], moved: null, held: null, focused: null, cursor: null,
                 unit: 1, zoom: 1, origin: [0, 0], grabbed: null }),
  computed: {
    width() { return 1000 * Math.min(this.aspect || 1, 1); },
    height() { return 1000 / Math.max(this.aspect || 1, 1); },
    viewBox() {
      const [x, y] = this.origin;
      return [x * this.width, y * this.height, this.width / this.zoom, this.height / this.zoom].join(" ");
    },
    gridLines() {
      if (!this.grid) return [];
      const place = perspectiveOnto(this.handles || this.grid.corners);
      const shares = (count) => (count > 0 && count <= 200 ? Array.from({ length: count + 1 }, (_, i) => i / count) : []);
      return [...shares(this.grid.periods[0]).map((u) => [place(u, 0), place(u, 1)]),
              ...shares(this.grid.periods[1]).map((v) => [place(0, v), place(1, v)])];
    },
    // Beside the handle, on the side that faces the middle of the view.
    magnified() {
      const point = this.handles?.[this.held ?? this.focused];
      if (!point) return null;
      const side = 130 * this.unit, seen = side / 5, [x, y] = [point[0] * this.width, point[1] * this.height];
      const beside = (i) => (point[i] > this.origin[i] + 0.5 / this.zoom ? -1.2 * side : 0.2 * side);
      return { frame: { x: x + beside(0), y: y + beside(1), width: side, height: side },
               viewBox: [x - seen / 2, y - seen / 2, seen, seen].join(" ") };
    },
    handles() { return this.corners && (this.moved || this.corners); },
    allStrokes() {
      return [...(this.strokes || []), ...this.unconfirmed, ...(this.drawing ? [this.drawing] : [])];
    },
  },
  watch: {
    strokes() { this.unconfirmed = []; },
    corners() { if (this.held === null) this.moved = null; },
    aspect: "reset",
    viewBox() { this.$nextTick(this.measure); },
  },
  mounted() {
    this.observer = new ResizeObserver(this.measure);
    this.observer.observe(this.$el);
  },
  unmounted() { this.observer.disconnect(); },
  methods: {
    measure() { this.unit = 1 / (this.$el.getScreenCTM()?.a || 1); },
    path(points) { return points.map(([x, y]) => `${x * this.width},${y * this.height}`).join(" "); },
    at(event) {
      const point = new DOMPoint(event.clientX, event.clientY)
        .matrixTransform(this.$el.getScreenCTM().inverse());
      return [point.x / this.width, point.y / this.height];
    },
    grab(event, index) {
      this.$el.setPointerCapture(event.pointerId);
      this.held = index;
      const point = this.at(event);
      this.grip = this.handles[index].map((at, i) => at - point[i]); // so that it does not jump
    },
    press(event) {
      if (!event.isPrimary) return;
      this.$el.setPointerCapture(event.pointerId);
      if (this.brush == null || event.button !== 0) this.grabbed = this.at(event);
      else this.drawing = [this.brush, this.fixedWidth || this.brushWidth, [this.at(event)]];
    },
    reset() {
      this.zoom = 1;
      this.origin = [0, 0];
    },
    panTo(origin) {
      const room = this.zoom > 1 ? 0.25 / this.zoom : 0; // so that a corner can leave the panel's edge
      this.origin = origin.map((at) => Math.min(Math.max(at, -room), 1 - 1 / this.zoom + room));
    },
    zoomBy(event) {
      const point = this.at(event), old = this.zoom;
      this.zoom = Math.min(Math.max(old * Math.exp(-event.deltaY / 400), 1), 32);
      this.panTo(point.map((at, i) => at - ((at - this.origin[i]) * old) / this.zoom));
    },
    move(event) {
      if (!event.isPrimary) return;
      const point = (this.cursor = this.at(event));
      if (this.held !== null) {
        this.moved = this.handles.with(this.held, point.map((at, i) => clamp(at + this.grip[i])));
      } else if (this.grabbed) {
        this.panTo(this.origin.map((at, i) => at + this.grabbed[i] - point[i]));
      } else if (this.drawing) {
        const [x, y] = this.drawing[2].at(-1);
        if (Math.hypot(point[0] - x, point[1] - y) > 0.004 / this.zoom) this.drawing[2].push(point);
      }
    },
    release() {
      if (this.held !== null && this.moved) this.$emit("corners", { points: this.moved });
      if (this.drawing) {
        const [value, width, points] = this.drawing;
        this.unconfirmed.push(this.drawing);
        this.$emit("stroke", { value, width, points });
      }
      this.held = this.drawing = this.grabbed = null;
    },
    nudge(event, index) {
      const step = { ArrowLeft: [-1, 0], ArrowRight: [1, 0], ArrowUp: [0, -1], ArrowDown: [0, 1] }[event.key];
      if (!step) return;
      event.preventDefault();
      const pixel = [this.width, this.height].map((side) => ((event.shiftKey ? 10 : 1) * 1000) / (side * this.pixels));
      this.moved = this.handles.with(index, this.handles[index].map((at, i) => clamp(at + step[i] * pixel[i])));
      this.$emit("corners", { points: this.moved });
    },
  },
};
