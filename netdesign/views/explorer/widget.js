// The explorer's page. Python draws the map and works out every figure; this shows them, and
// sends back what the planner asks. Names from files only ever reach the page as text.

const SVG = "http://www.w3.org/2000/svg";
const PATIENCE = 200; // milliseconds until the page says that it is working
const DEEPEST_ZOOM = 60;
const STATUS = {
  free: "Free to choose",
  required: "Required",
  forbidden: "Forbidden",
  existing: "Existing link",
  always: "In every remaining design",
  never: "In no remaining design",
};
const ARROWS = { ArrowLeft: [-1, 0], ArrowRight: [1, 0], ArrowUp: [0, -1], ArrowDown: [0, 1] };
const KEYS = {
  Enter: "cycle", " ": "cycle", r: "require", f: "forbid", Delete: "free", Backspace: "free",
  u: "undo", n: "next", p: "previous", "+": "in", "=": "in", "-": "out", 0: "fit",
};
const PAGE = `
  <div class="nd-row nd-figures" role="status">
    <div><span data-show="counted"></span><b data-show="count"></b></div>
    <div><span data-show="shown"></span><b data-show="cost"></b> <small data-show="size"></small></div>
    <div><span>Extra over the cheapest of all</span><b data-show="extra"></b></div>
  </div>
  <div class="nd-row">
    <button data-action="undo">Undo</button>
    <button data-action="reset">Reset</button>
    <button data-action="previous">Previous</button>
    <button data-action="next">Next cheapest</button>
    <button data-action="in" aria-label="Zoom in">+</button>
    <button data-action="out" aria-label="Zoom out">−</button>
    <button data-action="fit">Fit</button>
  </div>
  <div class="nd-stage" tabindex="0" role="application"
       aria-label="Map. Arrow keys move between links; Enter requires, forbids or frees one.">
    <div class="nd-ruler" hidden></div>
    <div class="nd-tip" hidden></div>
    <div class="nd-problem" role="alert"></div>
    <div class="nd-working" role="status" hidden>Working…</div>
  </div>
  <div class="nd-row">
    <select aria-label="Link"><option value="">Click a link, or choose one</option></select>
    <button data-action="require">Require</button>
    <button data-action="forbid">Forbid</button>
    <button data-action="free">Free</button>
  </div>
  <div class="nd-detail" aria-live="polite"></div>
  <details>
    <summary>A click requires a link, a second forbids it, a third frees it. More keys</summary>
    <small>Shift-click forbids at once. Ctrl and the wheel zoom, and dragging moves the map.
    On the map: arrows go from link to link, Enter clicks, R requires, F forbids, Delete frees,
    U undoes, N and P step through the designs, + − 0 zoom, and Shift with an arrow moves the map.
    </small>
  </details>`;

function shape(tag, attributes, parent) {
  const element = document.createElementNS(SVG, tag);
  for (const [name, value] of Object.entries(attributes)) element.setAttribute(name, value);
  parent.append(element);
  return element;
}

function distanceToLine({ x, y }, corners) {
  let least = Infinity;
  for (let i = 0; i + 3 < corners.length; i += 2) {
    const [ax, ay, bx, by] = corners.slice(i, i + 4);
    const [dx, dy] = [bx - ax, by - ay];
    const along = ((x - ax) * dx + (y - ay) * dy) / (dx * dx + dy * dy || 1);
    const share = Math.max(0, Math.min(1, along));
    least = Math.min(least, Math.hypot(ax + share * dx - x, ay + share * dy - y));
  }
  return least;
}

/** Zoom and pan. Sites, names and marks grow to their own size and no further. */
class Camera {
  constructor(svg, ruler) {
    const [x, y, width, height] = svg.getAttribute("viewBox").split(" ").map(Number);
    Object.assign(this, { svg, ruler, whole: { x, y, width, height } });
    // A bar inside the map would slide out of sight.
    this.scale = svg.querySelector(".nd-scale[data-unit]");
    this.scale?.remove();
    svg.style.minWidth = "0";
    svg.style.aspectRatio = `${width} / ${height}`;
    this.fit();
  }

  fit() {
    this.show(1, this.whole.x, this.whole.y);
  }

  zoom(factor, about = this.centre()) {
    const level = Math.max(1, Math.min(DEEPEST_ZOOM, this.level * factor));
    const kept = this.level / level;
    this.show(level, about.x - (about.x - this.x) * kept, about.y - (about.y - this.y) * kept);
  }

  pan(right, down) {
    this.show(this.level, this.x + right / this.pixels(), this.y + down / this.pixels());
  }

  reveal(point) {
    const centre = this.centre();
    const [dx, dy] = [point.x - centre.x, point.y - centre.y];
    const share = Math.max(Math.abs(dx) / this.whole.width, Math.abs(dy) / this.whole.height);
    if (share * this.level > 0.45) this.show(this.level, this.x + dx, this.y + dy);
  }

  centre() {
    const { width, height } = this.whole;
    return { x: this.x + width / this.level / 2, y: this.y + height / this.level / 2 };
  }

  pointOf(event) {
    return new DOMPoint(event.clientX, event.clientY).matrixTransform(this.svg.getScreenCTM().inverse());
  }

  /** Screen pixels to one unit of the map. */
  pixels() {
    const { width, height } = this.svg.getBoundingClientRect();
    return this.level * Math.min(width / this.whole.width, height / this.whole.height) || 1;
  }

  show(level = this.level, x = this.x, y = this.y) {
    const { whole, svg } = this;
    const [width, height] = [whole.width / level, whole.height / level];
    this.level = level;
    this.x = Math.max(whole.x, Math.min(whole.x + whole.width - width, x));
    this.y = Math.max(whole.y, Math.min(whole.y + whole.height - height, y));
    svg.setAttribute("viewBox", `${this.x} ${this.y} ${width} ${height}`);
    svg.classList.toggle("nd-zoomed", level > 1);
    svg.style.setProperty("--nd-pin", Math.min(1, 1.15 / this.pixels()));
    if (!this.scale) return;
    const perPixel = this.scale.dataset.perPixel / this.pixels();
    const power = 10 ** Math.floor(Math.log10(110 * perPixel));
    const distance = [5, 2, 1].map((step) => step * power).find((d) => d <= 110 * perPixel) ?? power;
    const number = distance.toLocaleString("en", { maximumSignificantDigits: 1 });
    this.ruler.textContent = `${number} ${this.scale.dataset.unit}`;
    this.ruler.style.width = `${distance / perPixel}px`;
    this.ruler.hidden = false;
  }
}

/** Sends requests, and shows that Python is working while one is overdue. */
class Line {
  constructor(model, root) {
    Object.assign(this, { model, root, waiting: new Set(), timer: null });
  }

  ask(action, link) {
    const id = Math.random().toString(36).slice(2); // other views of this widget ask too
    if (!this.waiting.size) this.timer = setTimeout(() => this.showWorking(true), PATIENCE);
    this.waiting.add(id);
    this.model.send({ action, link, id });
  }

  receive({ answers, problem, working }) {
    if (working) this.root.querySelector(".nd-working").textContent = working;
    if (!this.waiting.delete(answers)) return;
    this.root.querySelector(".nd-problem").textContent = problem;
    if (this.waiting.size) return;
    clearTimeout(this.timer);
    this.showWorking(false);
  }

  showWorking(working) {
    const sign = this.root.querySelector(".nd-working");
    sign.hidden = !working;
    if (!working) sign.textContent = "Working…";
    this.root.setAttribute("aria-busy", working);
  }
}

class Explorer {
  constructor(model, root) {
    Object.assign(this, { model, root, fixed: model.get("_fixed"), selected: null, hovered: null });
    root.innerHTML = PAGE;
    for (const name of ["stage", "tip", "detail"]) this[name] = root.querySelector(`.nd-${name}`);
    this.stage.insertAdjacentHTML("afterbegin", this.fixed.map);
    this.detail.insertAdjacentHTML("afterend", this.fixed.legend);
    this.svg = this.stage.querySelector("svg");
    this.menu = root.querySelector("select");
    this.camera = new Camera(this.svg, root.querySelector(".nd-ruler"));
    this.line = new Line(model, root);
    this.prepareLinks();
    this.listen();
    this.update();
  }

  prepareLinks() {
    const { names } = this.fixed;
    this.layer = this.svg.querySelector("g");
    const halos = shape("g", {}, this.svg);
    const marks = shape("g", {}, this.svg);
    this.layer.before(halos);
    this.halos = [0, 1].map(() => shape("path", { class: "nd-halo" }, halos));
    this.links = [];
    for (const group of this.layer.querySelectorAll(".nd-link")) {
      const path = group.querySelector("path");
      const outline = path.getAttribute("d");
      const middle = path.getPointAtLength(path.getTotalLength() / 2);
      const holder = shape("g", { transform: `translate(${middle.x} ${middle.y})` }, marks);
      const mark = shape("g", { class: "nd-pin nd-mark" }, holder);
      group.querySelector("title").remove(); // the tip takes its place
      shape("path", { class: "nd-reach", d: outline }, group);
      const corners = outline.match(/-?[\d.]+/g).map(Number);
      this.links[group.dataset.link] = { group, outline, corners, middle, mark };
    }
    const byName = [...names.keys()].sort((a, b) => names[a].localeCompare(names[b], "en", { numeric: true }));
    for (const link of byName) this.menu.add(new Option(names[link], link));
  }

  listen() {
    const { root, svg, stage, camera } = this;
    for (const button of root.querySelectorAll("button")) {
      button.onclick = () => this.act(button.dataset.action);
    }
    this.menu.onchange = () => this.select(this.menu.value === "" ? null : Number(this.menu.value), true);
    let press = null;
    svg.onpointerdown = (event) => {
      press = event.button === 0 ? { x: event.clientX, y: event.clientY, dragged: false } : null;
    };
    svg.onpointermove = (event) => {
      const [dx, dy] = press && event.buttons ? [press.x - event.clientX, press.y - event.clientY] : [0, 0];
      if (event.buttons && press && (press.dragged || Math.hypot(dx, dy) > 5)) {
        press = { x: event.clientX, y: event.clientY, dragged: true };
        svg.setPointerCapture(event.pointerId);
        camera.pan(dx, dy);
        this.hover(null);
      } else if (event.pointerType !== "touch") this.hover(this.linkAt(event), event);
    };
    svg.onpointerleave = () => this.hover(null);
    svg.onclick = (event) => {
      const link = press?.dragged ? null : this.linkAt(event);
      press = null;
      if (link === null) return;
      this.select(link);
      this.act(event.shiftKey ? "forbid" : "cycle");
    };
    stage.onmousedown = (event) => {
      // A notebook would take a shift-click to select cells, and would move the focus to the cell.
      event.preventDefault();
      event.stopPropagation();
      stage.focus({ preventScroll: true, focusVisible: false });
    };
    const wheel = (event) => {
      if (!event.ctrlKey && !event.metaKey) return; // the plain wheel scrolls the notebook
      event.preventDefault();
      camera.zoom(2 ** (-Math.max(-50, Math.min(50, event.deltaY)) / 100), camera.pointOf(event));
    };
    svg.addEventListener("wheel", wheel, { passive: false });
    root.onkeydown = (event) => this.key(event);
  }

  /** Of the links within reach of the pointer, the nearest. */
  linkAt(event) {
    const under = this.root.getRootNode().elementsFromPoint(event.clientX, event.clientY);
    const groups = [event.target, ...under].map((element) => element.closest(".nd-link"));
    const near = groups.filter((group) => this.svg.contains(group)).map((group) => Number(group.dataset.link));
    const point = this.camera.pointOf(event);
    return this.best(near, (link) => distanceToLine(point, this.links[link].corners));
  }

  best(links, cost) {
    let [found, least] = [null, Infinity];
    for (const link of links) if (cost(link) < least) [found, least] = [link, cost(link)];
    return found;
  }

  key(event) {
    const onMap = event.target === this.stage;
    const command = event.ctrlKey || event.metaKey;
    const name = event.key.length === 1 ? event.key.toLowerCase() : event.key;
    if (command && name === "z") this.act("undo");
    else if (command || event.altKey || !onMap) return;
    else if (name in ARROWS && event.shiftKey) this.camera.pan(...ARROWS[name].map((d) => 60 * d));
    else if (name in ARROWS) this.move(...ARROWS[name]);
    else if (name in KEYS) this.act(KEYS[name]);
    else return;
    event.preventDefault();
    event.stopPropagation();
  }

  /** Select the nearest link in a direction; the first time, the one in the middle. */
  move(right, down) {
    const from = this.selected === null ? this.camera.centre() : this.links[this.selected].middle;
    const link = this.best(this.links.keys(), (link) => {
      const [dx, dy] = [this.links[link].middle.x - from.x, this.links[link].middle.y - from.y];
      const [ahead, aside] = [dx * right + dy * down, Math.abs(dx * down - dy * right)];
      if (this.selected === null) return Math.hypot(dx, dy);
      return ahead > 0 ? ahead + 2 * aside : Infinity;
    });
    if (link !== null) this.select(link, true);
  }

  enabled(action) {
    const state = this.current.links[this.selected];
    const chosen = ["required", "forbidden"].includes(state?.status);
    if (action === "free") return chosen;
    if (action === "cycle") return state !== undefined;
    if (action === "require" || action === "forbid") return state?.[action] ?? false;
    return this.current.enabled[action] ?? true;
  }

  act(action) {
    const focus = this.selected === null ? undefined : this.links[this.selected].middle;
    if (action === "fit") this.camera.fit();
    else if (action === "out") this.camera.zoom(1 / 1.6);
    else if (action === "in") this.camera.zoom(1.6, focus);
    else if (["undo", "reset", "next", "previous"].includes(action)) this.line.ask(action);
    // While an answer is due, what is enabled is out of date, and Python decides.
    else if (focus && (this.line.waiting.size || this.enabled(action))) this.line.ask(action, this.selected);
  }

  select(link, reveal = false) {
    this.selected = link;
    this.menu.value = link ?? "";
    if (reveal && link !== null) this.camera.reveal(this.links[link].middle);
    this.showControls();
  }

  hover(link, event) {
    this.hovered = link;
    this.showTip();
    if (link === null) return;
    const stage = this.stage.getBoundingClientRect();
    const [x, y] = [event.clientX - stage.left, event.clientY - stage.top];
    const below = y + 20 + this.tip.offsetHeight < stage.height;
    this.tip.style.left = `${Math.max(0, Math.min(x + 14, stage.width - this.tip.offsetWidth - 4))}px`;
    this.tip.style.top = `${below ? y + 20 : y - 14 - this.tip.offsetHeight}px`;
  }

  describe(link) {
    const state = this.current.links[link];
    return [
      `${this.fixed.names[link]}: ${this.fixed.prices[link]}`,
      STATUS[state.status],
      `With it: ${state.with ?? this.current.none}`,
      `Without it: ${state.without ?? this.current.none}`,
    ];
  }

  showTip() {
    this.tip.hidden = this.hovered === null;
    this.tip.textContent = this.tip.hidden ? "" : this.describe(this.hovered).join("\n");
    this.halos[0].setAttribute("d", this.links[this.hovered]?.outline ?? "");
  }

  showControls() {
    const status = this.current.links[this.selected]?.status;
    this.detail.textContent = status ? `${this.describe(this.selected).join(". ")}.` : "";
    this.halos[1].setAttribute("d", this.links[this.selected]?.outline ?? "");
    for (const button of this.root.querySelectorAll("button")) {
      const { action } = button.dataset;
      // Not `disabled`, which would throw a keyboard user's focus out of the widget.
      button.setAttribute("aria-disabled", !this.enabled(action));
      const means = { require: "required", forbid: "forbidden" }[action];
      if (means) button.setAttribute("aria-pressed", status === means);
    }
  }

  update() {
    const { looks, marks } = this.fixed;
    this.current = this.model.get("_current");
    for (const field of this.root.querySelectorAll("[data-show]")) {
      field.textContent = this.current[field.dataset.show];
    }
    this.current.links.forEach(({ look, status }, link) => {
      const { group, mark } = this.links[link];
      if (group.dataset.status !== status) mark.innerHTML = marks[status] ?? "";
      group.dataset.status = status;
      if (group.dataset.look === look) return;
      group.dataset.look = look;
      for (const [name, value] of Object.entries(looks[look])) group.setAttribute(name, value);
      if (look === "unused" || look === "impossible") this.layer.prepend(group);
      else this.layer.append(group);
    });
    this.showControls();
    this.showTip();
  }
}

function render({ model, el }) {
  const root = document.createElement("div");
  // These keep a notebook from typesetting dollar signs, and from taking the keys as its shortcuts.
  root.className = "nd-explorer tex2jax_ignore mathjax_ignore";
  root.dataset.lmSuppressShortcuts = "true";
  el.append(root);
  const explorer = new Explorer(model, root);
  const update = () => explorer.update();
  const receive = (message) => explorer.line.receive(message);
  const resizing = new ResizeObserver(() => explorer.camera.show());
  model.on("change:_current", update);
  model.on("msg:custom", receive);
  resizing.observe(explorer.stage);
  return () => {
    model.off("change:_current", update);
    model.off("msg:custom", receive);
    resizing.disconnect();
  };
}

export default { render };
