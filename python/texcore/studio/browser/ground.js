// A floor seen at a low angle, drawn with the GLSL lookup that texcore saves.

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
uniform sampler2D offsets, colour_map, normal_map;
uniform float repeats, aspect, screen_aspect, is_detiled;
uniform vec3 eye;
in vec2 screen;
out vec4 pixel;
void main() {
  vec3 ray = vec3(0.55 * screen.x * screen_aspect, -0.87 - 0.27 * screen.y, -0.5 + 0.48 * screen.y);
  vec2 ground = eye.xy - ray.xy * eye.z / ray.z, uv = ground * vec2(1.0, aspect);
  TexcoreLookup lookup = texcore_lookup(offsets, repeats, uv);
  if (is_detiled == 0.0) lookup.a = lookup.b = lookup.c = lookup.d = uv;
  vec3 normal = normalize(texcore_sample(normal_map, lookup).xyz * 2.0 - 1.0);
  float light = 0.3 + max(dot(normal, vec3(-0.5, 0.5, 0.7)), 0.0);
  vec3 lit = texcore_sample(colour_map, lookup).rgb * pow(light, 0.45);
  pixel = vec4(mix(vec3(0.055), lit, smoothstep(0.02, 0.08, -ray.z)), 1.0);
}`;

export default {
  props: ["lookup", "maps", "repeats", "aspect", "isDetiled"],
  template: `
    <div class="surface ground" :data-shown="shown">
      <canvas ref="canvas" role="img" @pointerdown="press" @pointermove="move" @wheel.prevent="rise" />
      <p v-if="failed" class="hint">This browser cannot draw in 3D. The downloads still work.</p>
    </div>`,
  data: () => ({ shown: null, failed: false, eye: [0, 0, 2] }),
  watch: { maps: "load", isDetiled: "draw" },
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
    this.textures = [0, 1, 2].map(() => gl.createTexture());
    this.observer = new ResizeObserver(this.draw);
    this.observer.observe(this.$el);
    this.load();
  },
  unmounted() { this.observer?.disconnect(); },
  methods: {
    async load() {
      const { gl, maps } = this, key = maps?.join();
      if (!gl || !maps || key === this.shown) return;
      const asData = { colorSpaceConversion: "none", premultiplyAlpha: "none" };
      const images = await Promise.all(maps.map(async (map) => createImageBitmap(await (await fetch(map)).blob(), asData)));
      if (key !== this.maps.join()) return;
      const anisotropy = gl.getExtension("EXT_texture_filter_anisotropic");
      ["offsets", "colour_map", "normal_map"].forEach((name, unit) => {
        gl.activeTexture(gl.TEXTURE0 + unit);
        gl.bindTexture(gl.TEXTURE_2D, this.textures[unit]);
        gl.texImage2D(gl.TEXTURE_2D, 0, gl.RGBA, gl.RGBA, gl.UNSIGNED_BYTE, images[unit]);
        gl.texParameteri(gl.TEXTURE_2D, gl.TEXTURE_MIN_FILTER, unit ? gl.LINEAR_MIPMAP_LINEAR : gl.NEAREST);
        if (unit) gl.generateMipmap(gl.TEXTURE_2D);
        if (unit && anisotropy) gl.texParameterf(gl.TEXTURE_2D, anisotropy.TEXTURE_MAX_ANISOTROPY_EXT, 4);
        gl.uniform1i(gl.getUniformLocation(this.program, name), unit);
        images[unit].close();
      });
      this.shown = key;
      this.draw();
    },
    press(event) { event.target.setPointerCapture(event.pointerId); },
    move(event) {
      if (!event.target.hasPointerCapture(event.pointerId)) return;
      const [x, y, height] = this.eye, step = height / 250;
      this.eye = [x - event.movementX * step, y - 2 * event.movementY * step, height];
      this.draw();
    },
    rise(event) {
      this.eye[2] = Math.min(Math.max(this.eye[2] * Math.exp(event.deltaY / 600), 0.2), 12);
      this.draw();
    },
    draw() {
      cancelAnimationFrame(this.frame);
      if (!this.shown) return;
      this.frame = requestAnimationFrame(() => {
        const { gl } = this, canvas = gl.canvas, density = Math.min(window.devicePixelRatio, 2);
        [canvas.width, canvas.height] = [canvas.clientWidth * density, canvas.clientHeight * density];
        gl.viewport(0, 0, canvas.width, canvas.height);
        const numbers = { repeats: this.repeats, aspect: this.aspect, is_detiled: Number(this.isDetiled),
                          screen_aspect: canvas.width / canvas.height };
        for (const [name, value] of Object.entries(numbers)) gl.uniform1f(gl.getUniformLocation(this.program, name), value);
        gl.uniform3f(gl.getUniformLocation(this.program, "eye"), ...this.eye);
        gl.drawArrays(gl.TRIANGLES, 0, 3);
      });
    },
  },
};
