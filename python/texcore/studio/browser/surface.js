// The material of a .glb file, on a shape. Dragging turns either the shape or the light.

import { GLTFLoader, THREE } from "nicegui-scene";

const MAPS = ["map", "normalMap", "roughnessMap", "metalnessMap", "aoMap"];

// A shape, and how many tiles go round it and down it. `aspect` is a tile's width over its height.
function shapeOf(name, aspect, across, down) {
  const around = Math.max(Math.round(4 / aspect), 1);
  if (name === "ball") return [new THREE.SphereGeometry(1.1, 96, 48), around, (around * aspect) / 2];
  if (name === "column") {
    return [new THREE.CylinderGeometry(0.8, 0.8, 1.9, 96, 1, true), around, (around * aspect * 1.9) / (1.6 * Math.PI)];
  }
  const [u, v] = [across ? 2 : 1, down ? 2 : 1], longer = Math.max(u * aspect, v);
  return [new THREE.PlaneGeometry((2.3 * u * aspect) / longer, (2.3 * v) / longer), u, v];
}

// A sky that is bright above and dark below, which gives a metal something to reflect.
function sky() {
  const [width, height] = [64, 32], pixels = new Uint8Array(4 * width * height);
  for (let row = 0; row < height; row++) pixels.fill(40 + 6 * row, 4 * width * row, 4 * width * (row + 1));
  const texture = new THREE.DataTexture(pixels, width, height);
  texture.mapping = THREE.EquirectangularReflectionMapping;
  texture.needsUpdate = true;
  return texture;
}

export default {
  props: ["src", "shape", "aspect", "across", "down", "hasMetal", "movesLight"],
  template: `
    <div class="surface" :data-shown="shown">
      <canvas ref="canvas" role="img" @pointerdown="press" @pointermove="move" @wheel.prevent="zoomBy" />
      <p v-if="failed" class="hint">This browser cannot draw in 3D. The downloads still work.</p>
    </div>`,
  data: () => ({ shown: null, failed: false }),
  watch: {
    src: "load",
    shape() {
      this.mesh?.rotation.set(this.shape === "plane" ? -0.45 : 0.25, 0.3, 0);
      this.reshape();
    },
  },
  mounted() {
    try {
      this.renderer = new THREE.WebGLRenderer({ canvas: this.$refs.canvas, antialias: true, alpha: true });
    } catch {
      this.failed = true;
      return;
    }
    this.camera = new THREE.PerspectiveCamera(30, 1, 0.1, 50);
    this.camera.position.z = 5;
    this.mesh = new THREE.Mesh();
    this.mesh.rotation.set(-0.45, 0.3, 0);
    const sun = (this.sun = new THREE.DirectionalLight(0xfffaf2, 4.2));
    sun.position.set(-3, 2.5, 2);
    this.scene = new THREE.Scene().add(this.mesh, sun, new THREE.HemisphereLight(0xffffff, 0x606060, 1.2));
    this.observer = new ResizeObserver(this.draw);
    this.observer.observe(this.$el);
    this.load();
  },
  unmounted() {
    this.observer?.disconnect();
    this.renderer?.dispose();
  },
  methods: {
    async load() {
      const src = this.src;
      if (!this.renderer) return;
      const file = src && (await new GLTFLoader().loadAsync(src));
      if (src !== this.src) return;
      const old = this.mesh.material;
      this.mesh.visible = Boolean(file);
      if (file) {
        const material = (this.mesh.material = file.scene.children[0].material);
        material.normalScale.y = -1; // as three.js wants for glTF's maps on a shape with no tangents
        for (const name of MAPS) if (material[name]) material[name].anisotropy = 4;
        if (this.hasMetal) material.envMap = this.sky ??= sky();
      }
      this.reshape();
      if (file) for (const name of MAPS) old[name]?.dispose();
      this.shown = src;
    },
    reshape() {
      if (!this.renderer) return;
      const [geometry, u, v] = shapeOf(this.shape, this.aspect || 1, this.across, this.down);
      const uv = geometry.attributes.uv;
      for (let i = 0; i < uv.count; i++) uv.setXY(i, uv.getX(i) * u, (1 - uv.getY(i)) * v);
      this.mesh.geometry.dispose();
      this.mesh.geometry = geometry;
      this.draw();
    },
    press(event) { event.target.setPointerCapture(event.pointerId); },
    move(event) {
      if (!this.renderer || !event.target.hasPointerCapture(event.pointerId)) return;
      const turn = new THREE.Euler(event.movementY / 150, event.movementX / 150, 0);
      if (this.movesLight) this.sun.position.applyEuler(turn);
      else this.mesh.quaternion.premultiply(new THREE.Quaternion().setFromEuler(turn));
      this.draw();
    },
    zoomBy(event) {
      if (!this.renderer) return;
      this.camera.zoom = Math.min(Math.max(this.camera.zoom * Math.exp(-event.deltaY / 600), 0.6), 6);
      this.draw();
    },
    draw() {
      cancelAnimationFrame(this.frame);
      this.frame = requestAnimationFrame(() => {
        const { clientWidth: width, clientHeight: height } = this.$el;
        if (!width || !height) return;
        this.renderer.setDrawingBufferSize(width, height, Math.min(window.devicePixelRatio, 2));
        this.camera.aspect = width / height;
        this.camera.position.z = 5 * Math.max(height / width, 1);
        this.camera.updateProjectionMatrix();
        this.renderer.render(this.scene, this.camera);
      });
    },
  },
};
