// Draws the meshes that view.py sends, blended between the two loads on either side of the slider.
import { THREE, OrbitControls, CSS2DObject, CSS2DRenderer } from "nicegui-scene";

const RAMP = ["#2b55a2", "#2f9bc9", "#5cc08a", "#f0d04a", "#ee8a2e", "#cf3a2b"]; // from no stress to the part's allowable
const OVER = new THREE.Color("#c21fc9");
const OUTLINED = 20000; // points; finding the edges of a larger obstacle would hold up the page
const STOPS = RAMP.map((colour) => new THREE.Color(colour));
const LOOKS = {
  spring: { color: "#ffffff" },
  fitting: { color: "#b4bcc6" },
  envelope: { color: "#8793a1", transparent: true, opacity: 0.08, depthWrite: false },
  obstacle: { color: "#7d8ea3", transparent: true, opacity: 0.09, depthWrite: false },
};
const unpack = (text, Type) => text && new Type(Uint8Array.from(atob(text), (char) => char.charCodeAt(0)).buffer);
const vector = (values) => new THREE.Vector3(...values);
const lerp = THREE.MathUtils.lerp;

function meshOf(part) {
  const [points, stresses] = [unpack(part.points, Float32Array), unpack(part.stresses, Uint16Array)];
  const geometry = new THREE.BufferGeometry().setIndex(new THREE.BufferAttribute(unpack(part.triangles, Uint32Array), 1));
  geometry.setAttribute("position", new THREE.BufferAttribute(points.slice(0, 3 * part.count), 3));
  if (stresses) geometry.setAttribute("color", new THREE.BufferAttribute(new Float32Array(3 * part.count), 3));
  const look = { ...LOOKS[part.role], vertexColors: !!stresses, flatShading: true, side: THREE.DoubleSide };
  Object.assign(look, { polygonOffset: true, polygonOffsetFactor: 1 }); // so that the edges show
  const mesh = new THREE.Mesh(geometry, new THREE.MeshLambertMaterial(look));
  const pen = new THREE.LineBasicMaterial({ color: "#1d2733", transparent: true, opacity: stresses ? 0.45 : 0.18 });
  if (part.edges) {
    const outline = new THREE.BufferGeometry().setIndex(new THREE.BufferAttribute(unpack(part.edges, Uint32Array), 1));
    mesh.add(new THREE.LineSegments(outline.setAttribute("position", geometry.attributes.position), pen));
    mesh.children[0].frustumCulled = false;
  } else if (part.role === "obstacle" && part.count < OUTLINED) {
    mesh.add(new THREE.LineSegments(new THREE.EdgesGeometry(geometry, 30), pen));
  }
  return Object.assign(mesh, { frustumCulled: false, matrixAutoUpdate: false, userData: { ...part, points, stresses } });
}

function refill(group, objects) {
  group.traverse((old) => [old.geometry, old.material].forEach((resource) => resource?.dispose()));
  group.clear();
  objects.forEach((object) => group.add(object));
}

export default {
  template: `
    <div class="view" :data-shown="shown">
      <div class="stage" ref="stage" @dblclick="aim"><div v-if="fault" class="note">{{ fault }}</div></div>
      <div class="ramp small" v-if="travel">
        <span>0</span><i :style="{ background: 'linear-gradient(90deg,' + ramp + ')' }"></i>
        <span>{{ travel.limits.map((limit) => [...limit.parts, say("stress", limit.stress)].join(" ")).join(", ") }} allowed</span>
      </div>
      <div class="hint small">Drag to turn · drop a STEP file to check the room</div>
      <div class="slide" v-if="travel">
        <button v-for="(value, name) in marks" @click="load = value" :class="{ on: load === value }">{{ name }}</button>
        <input type="range" aria-label="Load on the spring" min="0" :max="marks.Full" step="any" v-model.number="load">
        <output>{{ say("load", load) }} · {{ say("deflection", blend(travel.deflections)) }} ·
          {{ say("stress", blend(travel.peaks)) }}</output>
      </div>
    </div>`,
  data: () => ({ travel: null, load: 0, shown: 0, fault: "", ramp: RAMP.join() }),
  computed: {
    marks() {
      const { static_load, loads } = this.travel;
      return { Free: 0, ...(static_load ? { Static: static_load } : {}), Full: loads.at(-1) };
    },
    between() {
      const loads = this.travel.loads;
      const at = Math.max(loads.findIndex((load) => load >= Math.min(this.load, loads.at(-1))), 1) - 1;
      return [at, Math.min((this.load - loads[at]) / (loads[at + 1] - loads[at]), 1)];
    },
  },
  watch: { load: "pose" },
  mounted() {
    [this.spring, this.obstacles, this.notes] = [new THREE.Group(), new THREE.Group(), new THREE.Group()];
    this.camera = new THREE.PerspectiveCamera(20, 1, 20, 2e5);
    const lamp = new THREE.DirectionalLight("#fff", 2.3);
    lamp.position.set(-0.6, 1, 0.8);
    this.camera.add(lamp, lamp.target);
    this.scene = new THREE.Scene().add(this.spring, this.obstacles, this.notes, this.camera);
    this.scene.add(new THREE.AmbientLight("#fff", 1.5));
    try {
      this.renderers = [new THREE.WebGLRenderer({ antialias: true, alpha: true }), new CSS2DRenderer()];
      this.renderers[0].setPixelRatio(devicePixelRatio);
    } catch {
      [this.renderers, this.fault] = [[], "This browser has no WebGL, so it cannot show the spring in 3D."];
    }
    this.$refs.stage.append(...this.renderers.map((renderer) => renderer.domElement));
    new ResizeObserver(([{ contentRect: { width, height } }]) => {
      if (!width || !height) return;
      this.camera.aspect = width / height;
      this.renderers.forEach((renderer) => renderer.setSize(width, height));
      this.isTurned || !this.travel ? this.draw() : this.aim();
    }).observe(this.$refs.stage);
  },
  methods: {
    say(name, value) {
      const [scale, unit] = this.travel.units[name];
      return `${value * scale < 1e4 ? +(value * scale).toPrecision(4) : Math.round(value * scale)} ${unit}`;
    },
    blend(values) {
      return lerp(values[this.between[0]], values[this.between[0] + 1], this.between[1]);
    },
    reset() {
      [this.travel, this.isTurned] = [null, false];
      [this.spring, this.obstacles, this.notes].forEach((group) => refill(group, []));
      this.draw();
    },
    show(travel) {
      const share = this.travel ? this.load / this.marks.Full : 1;
      const wasStatic = this.travel && this.load === this.marks.Static;
      this.travel = Vue.markRaw(travel);
      this.load = (wasStatic && travel.static_load) || share * this.marks.Full;
      refill(this.spring, travel.meshes.map(meshOf));
      const line = (points, color) => new THREE.Line(
        new THREE.BufferGeometry().setFromPoints(points.map(vector)), new THREE.LineBasicMaterial({ color }));
      const tags = travel.gaps.map((gap, at) => {
        const tag = Object.assign(document.createElement("button"), { textContent: at + 1, title: "Go to its load" });
        tag.className = gap.passed ? "tag" : "tag fail";
        tag.onpointerdown = () => (this.load = Math.min(gap.load, this.marks.Full));
        const label = Object.assign(new CSS2DObject(tag), { renderOrder: -at });
        label.position.copy(vector(gap.ends[1]));
        return label;
      });
      const lines = [...travel.walls.map((wall) => line(wall, "#8793a1")), ...travel.gaps.map((gap) => line(gap.ends, "#000"))];
      refill(this.notes, [...lines, ...tags]);
      if (!this.isTurned) this.aim();
      this.pose();
      this.shown++;
    },
    showObstacles(parts) {
      refill(this.obstacles, parts.map(meshOf));
      this.pose();
    },
    aim() {
      // From above and to one side, facing a flat spring's edges or a bar's length, and as near as its whole travel allows.
      const [x, y, z] = this.travel.axes.map(vector);
      const points = this.travel.walls.flat().map(vector);
      const parts = this.spring.children.map((mesh) => mesh.userData).filter((part) => part.role !== "envelope");
      for (const part of parts)
        for (let at = 0; at < part.points.length; at += 21) points.push(new THREE.Vector3().fromArray(part.points, at));
      const centre = new THREE.Box3().setFromPoints(points).getCenter(new THREE.Vector3());
      const reach = (along) => points.reduce((most, point) => Math.max(most, along(point.clone().sub(centre))), 0);
      const [a, b, c] = parts[0].edges ? [0.2, 0.25, 1] : [-1, 0.5, -0.55];
      const eye = x.clone().multiplyScalar(a).addScaledVector(y, b).addScaledVector(z, c).normalize();
      const right = y.clone().cross(eye).normalize(), up = eye.clone().cross(right);
      const slope = 0.86 * Math.tan(THREE.MathUtils.degToRad(this.camera.fov / 2));
      const far = reach((p) => p.dot(eye) + Math.max(Math.abs(p.dot(right)) / this.camera.aspect, Math.abs(p.dot(up))) / slope);
      this.camera.up.copy(y);
      this.camera.position.copy(centre).addScaledVector(eye, far);
      this.controls?.dispose();
      this.controls = Object.assign(new OrbitControls(this.camera, this.$refs.stage), { target: centre });
      this.controls.addEventListener("change", this.draw);
      this.controls.addEventListener("start", () => (this.isTurned = true));
      this.controls.update();
      this.isTurned = false;
      this.draw();
    },
    pose() {
      if (!this.travel) return;
      const [[at, share], colour] = [this.between, new THREE.Color()];
      const mix = (values, size, index) => lerp(values[at * size + index], values[(at + 1) * size + index], share);
      for (const { geometry, userData: { points, stresses, count, allowable } } of this.spring.children) {
        const { position, color } = geometry.attributes;
        if (points.length > 3 * count) position.set(position.array.map((_, index) => mix(points, 3 * count, index)));
        for (let index = 0; stresses && index < count; index++) {
          const used = mix(stresses, count, index) / allowable, place = Math.min(used, 0.9999) * (STOPS.length - 1);
          colour.lerpColors(STOPS[Math.floor(place)], STOPS[Math.floor(place) + 1], place % 1);
          (used > 1.001 ? OVER : colour).toArray(color.array, 3 * index);
        }
        Object.values(geometry.attributes).forEach((attribute) => (attribute.needsUpdate = true));
      }
      for (const mesh of this.obstacles.children) {
        const poses = this.travel.carriers[mesh.userData.carrier];
        if (poses) mesh.matrix.set(...poses[at].map((value, index) => lerp(value, poses[at + 1][index], share)));
        mesh.matrixWorldNeedsUpdate = true;
      }
      this.draw();
    },
    draw() {
      this.frame ||= requestAnimationFrame(() => {
        this.frame = 0;
        this.camera.updateProjectionMatrix();
        this.renderers.forEach((renderer) => renderer.render(this.scene, this.camera));
      });
    },
  },
};
