// A floor seen at a low angle, or stood up as a wall, drawn with the GLSL that texcore saves.
// Positions are across the tile, down it and out of it, in widths of a tile.

const LAYER = ["offsets", "colour_map", "normal_map", "height_map"];
const SAMPLERS = [...LAYER, ...LAYER.map((name) => `second_${name}`), "weights"];
// The camera's right, its up and its forward.
const AT_GROUND = [1, 0, 0, 0, -0.6, 0.8, 0, -0.8, -0.6];
const AT_WALL = [0.87, 0, 0.5, 0, -1, 0, 0.5, 0, -0.87];

const clamp = (value, low, high) => Math.min(Math.max(value, low), high);

const VERTEX = `#version 300 es
out vec2 screen;
void main() {
  screen = vec2(gl_VertexID & 1, gl_VertexID >> 1) * 4.0 - 1.0;
  gl_Position = vec4(screen, 0.0, 1.0);
}`;

const fragment = (lookup) => `#version 300 es
precision highp float;
precision highp sampler2D;
${lookup}
uniform sampler2D ${SAMPLERS.join(", ")};
uniform float repeats, aspect, screen_aspect, is_detiled, is_wall, has_second, has_path;
uniform vec2 tiles, scale;
uniform vec3 eye, sun, levels;
uniform mat3 camera;
in vec2 screen;
out vec4 pixel;

TexcoreLookup shown_lookup(sampler2D map, vec2 uv) {
  TexcoreLookup lookup = texcore_lookup(map, repeats, uv);
  if (is_detiled == 0.0) lookup.a = lookup.b = lookup.c = lookup.d = uv;
  return lookup;
}

void main() {
  vec3 ray = camera * vec3(0.5 * screen * vec2(screen_aspect, 1.0), 1.0);
  vec2 uv = (eye.xy - ray.xy * eye.z / min(ray.z, -1e-4)) * vec2(1.0, aspect);
  TexcoreLookup lookup = shown_lookup(offsets, uv);
  vec3 colour = texcore_sample(colour_map, lookup).rgb, normal = texcore_sample(normal_map, lookup).xyz;
  if (has_path == 1.0) {
    TexcoreLookup other = shown_lookup(second_offsets, uv * scale);
    float cover = texcore_cover(texture(weights, uv / repeats).r, texcore_sample(height_map, lookup).r,
                                texcore_sample(second_height_map, other).r, levels);
    colour = mix(colour, texcore_sample(second_colour_map, other).rgb, cover);
    normal = mix(normal, texcore_sample(second_normal_map, other).xyz, cover);
  }
  float light = 0.3 + max(dot(normalize(normal * 2.0 - 1.0), normalize(sun)), 0.0);
  vec3 dark = vec3(0.055), shade = mix(dark, colour * pow(light, 0.45), smoothstep(0.02, 0.08, -ray.z));
  bvec2 is_outside = notEqual(uv, clamp(uv, vec2(0.0), tiles));
  if (has_second == 1.0 && any(is_outside)) shade *= 0.45; // beyond the plan, where the path repeats
  // A road or a trim is one tile broad. A wall is as high as the floor is long, on plain ground.
  if (is_outside.x && tiles.x == 1.0 || is_outside.y && (tiles.y == 1.0 || is_wall == 1.0)) shade = dark;
  if (is_wall == 1.0 && uv.y > tiles.y) shade = mix(dark, vec3(0.24), smoothstep(0.0, 0.4, ray.y));
  pixel = vec4(shade, 1.0);
}`;

export default {
  props: ["lookup", "scene", "isDetiled", "isWall", "movesLight"],
  template: `
    <div class="surface ground" :data-shown="shown">
      <canvas ref="canvas" role="img" @pointerdown="press" @pointermove="move" @wheel.prevent="approach" />
      <p v-if="failed" class="hint">This browser cannot draw in 3D. The downloads still work.</p>
    </div>`,
  // The target is the place that the camera looks at. The sun's y points up the tile, as a normal's does.
  data: () => ({ shown: null, failed: false, target: [0, 0], distance: 4, sun: [-0.7, 0.7, 1] }),
  watch: { scene: "load", isDetiled: "draw", isWall: "draw" },
  mounted() {
    const gl = (this.gl = this.$refs.canvas.getContext("webgl2", { antialias: false }));
    if (!gl) return void (this.failed = true);
    this.program = gl.createProgram();
    for (const [kind, text] of [[gl.VERTEX_SHADER, VERTEX], [gl.FRAGMENT_SHADER, fragment(this.lookup)]]) {
      const shader = gl.createShader(kind);
      gl.shaderSource(shader, text);
      gl.compileShader(shader);
      if (!gl.getShaderParameter(shader, gl.COMPILE_STATUS)) throw new Error(gl.getShaderInfoLog(shader));
      gl.attachShader(this.program, shader);
    }
    gl.linkProgram(this.program);
    gl.useProgram(this.program);
    this.textures = SAMPLERS.map(() => ({ texture: gl.createTexture(), address: null }));
    this.observer = new ResizeObserver(this.draw);
    this.observer.observe(this.$el);
    this.load();
  },
  unmounted() { this.observer?.disconnect(); },
  methods: {
    async load() {
      const { gl, scene } = this, key = JSON.stringify(scene);
      if (!gl || !scene || key === this.wanted) return;
      this.wanted = key;
      const asData = { colorSpaceConversion: "none", premultiplyAlpha: "none" };
      const images = await Promise.all(SAMPLERS.map(async (name, unit) => {
        const address = scene.maps[name];
        if (!address || address === this.textures[unit].address) return null;
        return createImageBitmap(await (await fetch(address)).blob(), asData);
      }));
      if (key !== this.wanted) return;
      images.forEach((image, unit) => image && this.upload(image, unit, scene.maps[SAMPLERS[unit]]));
      this.loaded = scene;
      this.shown = key;
      this.draw();
    },
    upload(image, unit, address) {
      const { gl } = this, name = SAMPLERS[unit], isFiltered = !name.endsWith("offsets");
      const anisotropy = gl.getExtension("EXT_texture_filter_anisotropic");
      gl.activeTexture(gl.TEXTURE0 + unit);
      gl.bindTexture(gl.TEXTURE_2D, this.textures[unit].texture);
      gl.texImage2D(gl.TEXTURE_2D, 0, gl.RGBA, gl.RGBA, gl.UNSIGNED_BYTE, image);
      gl.texParameteri(gl.TEXTURE_2D, gl.TEXTURE_MIN_FILTER, isFiltered ? gl.LINEAR_MIPMAP_LINEAR : gl.NEAREST);
      if (isFiltered) gl.generateMipmap(gl.TEXTURE_2D);
      if (isFiltered && anisotropy) gl.texParameterf(gl.TEXTURE_2D, anisotropy.TEXTURE_MAX_ANISOTROPY_EXT, 4);
      gl.uniform1i(gl.getUniformLocation(this.program, name), unit);
      this.textures[unit].address = address;
      image.close();
    },
    // The camera starts afresh for another shape. With a second material it takes in the whole plan.
    aim() {
      const { tiles, aspect, levels } = this.loaded, shape = JSON.stringify([tiles, aspect, !levels, this.isWall]);
      if (shape === this.aimedAt) return;
      this.aimedAt = shape;
      const [width, length] = [tiles[0], tiles[1] / aspect];
      this.distance = levels ? 0.9 * Math.max(width, length) : Math.min(4, 2 * width, 2 * length);
      this.target = [width / 2, this.isWall ? length - 0.3 * this.distance : 0.6 * length];
    },
    press(event) { event.target.setPointerCapture(event.pointerId); },
    move(event) {
      if (!event.target.hasPointerCapture(event.pointerId)) return;
      const { movementX: right, movementY: down } = event, step = this.distance / event.target.clientHeight;
      if (this.movesLight) {
        this.sun = [clamp(this.sun[0] + right / 100, -4, 4), clamp(this.sun[1] - down / 100, -4, 4), 1];
      } else {
        this.target = [this.target[0] - right * step, this.target[1] - down * step * (this.isWall ? 1 : 1.7)];
      }
      this.draw();
    },
    approach(event) {
      if (!this.loaded) return;
      const farthest = 2 * this.loaded.repeats * Math.max(1 / this.loaded.aspect, 1);
      this.distance = clamp(this.distance * Math.exp(event.deltaY / 600), 0.3, farthest);
      this.draw();
    },
    draw() {
      cancelAnimationFrame(this.frame);
      if (!this.shown) return;
      this.frame = requestAnimationFrame(() => {
        const { gl } = this, canvas = gl.canvas, density = Math.min(window.devicePixelRatio, 2);
        [canvas.width, canvas.height] = [canvas.clientWidth * density, canvas.clientHeight * density];
        gl.viewport(0, 0, canvas.width, canvas.height);
        this.aim();
        const { repeats, aspect, tiles, maps, scale = [1, 1], levels = [0, 0, 0] } = this.loaded;
        // The camera stays above the ground that a wall stands on.
        if (this.isWall) this.target[1] = Math.min(this.target[1], tiles[1] / aspect - 0.1 * this.distance);
        const camera = this.isWall ? AT_WALL : AT_GROUND;
        const eye = [...this.target, 0].map((at, i) => at - this.distance * camera[6 + i]);
        const uniforms = { repeats, aspect, tiles, scale, levels, eye, sun: this.sun, is_wall: this.isWall,
                           is_detiled: this.isDetiled, has_second: "second_offsets" in maps, has_path: "weights" in maps,
                           screen_aspect: canvas.width / canvas.height };
        for (const [name, value] of Object.entries(uniforms)) {
          const numbers = [value].flat().map(Number);
          gl[`uniform${numbers.length}fv`](gl.getUniformLocation(this.program, name), numbers);
        }
        gl.uniformMatrix3fv(gl.getUniformLocation(this.program, "camera"), false, camera);
        gl.drawArrays(gl.TRIANGLES, 0, 3);
      });
    },
  },
};
