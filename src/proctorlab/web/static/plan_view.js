// A drawing with pins, to pan, zoom and tap. One canvas draws them all, so thousands stay quick.
const COLOURS = { pass: "#1a7044", closed: "#1c2430", undecided: "#9a6200", fail: "#b3261e" };
const CORNERS = {
  closed: [[0, -9], [9, 0], [0, 9], [-9, 0]],
  undecided: [[-6, -6], [6, -6], [6, 6], [-6, 6]],
  fail: [[0, -10], [10, 7], [-10, 7]],
};
const MOST_NAMED = 250, MOST_ZOOM = 60, REACH = 18, STILL = 6, STAMP = 24, CROWDED = 7;
const STEPS = { ArrowLeft: [40, 0], ArrowRight: [-40, 0], ArrowUp: [0, 40], ArrowDown: [0, -40] };
const sheet = (width, height) => Object.assign(document.createElement("canvas"), { width: Math.ceil(width), height: Math.ceil(height) });

export class PlanView {
  pins = [];
  stamps = Object.keys(COLOURS).map((look) => [look, stampOf(look)]);
  crosses = [];
  pointers = new Map();

  /** `onTap` is given the point, as shares of the drawing, and the pins under it. */
  constructor(box, onTap) {
    const canvas = (this.canvas = box.querySelector("canvas"));
    this.onTap = onTap;
    new ResizeObserver(() => this.fit()).observe(canvas);
    canvas.addEventListener("pointerdown", (event) => this.press(event));
    canvas.addEventListener("pointermove", (event) => this.drag(event));
    for (const kind of ["pointerup", "pointercancel"]) canvas.addEventListener(kind, (event) => this.release(event));
    canvas.addEventListener("wheel", (event) => (event.preventDefault(), this.zoom(event.deltaY < 0 ? 1.25 : 0.8, event.offsetX, event.offsetY)), { passive: false });
    canvas.addEventListener("keydown", (event) => this.keyed(event));
    for (const button of box.querySelectorAll("[data-zoom]"))
      button.addEventListener("click", () => (Number(button.dataset.zoom) ? this.zoom(Number(button.dataset.zoom)) : this.fit()));
  }

  show(picture) {
    this.picture = picture;
    this.copies = [picture];
    this.fit();
  }

  /** Each is a record, a name, x, y and a look. */
  setPins(pins) {
    this.pins = pins;
    this.redraw();
  }

  setCrosses(crosses) {
    this.crosses = crosses;
    this.redraw();
  }

  fit() {
    const { canvas, picture } = this, { clientWidth: width, clientHeight: height } = canvas;
    [canvas.width, canvas.height] = [width * devicePixelRatio, height * devicePixelRatio];
    if (!picture || !width) return;
    this.scale = this.fitted = Math.min(width / picture.width, height / picture.height);
    [this.left, this.top] = [(width - picture.width * this.scale) / 2, (height - picture.height * this.scale) / 2];
    this.redraw();
  }

  zoom(factor, x = this.canvas.clientWidth / 2, y = this.canvas.clientHeight / 2) {
    const scale = Math.min(Math.max(this.scale * factor, this.fitted), this.fitted * MOST_ZOOM), by = scale / this.scale;
    [this.left, this.top, this.scale] = [x - (x - this.left) * by, y - (y - this.top) * by, scale];
    this.redraw();
  }

  pan(across, down) {
    this.left += across;
    this.top += down;
    this.redraw();
  }

  press(event) {
    this.canvas.setPointerCapture(event.pointerId);
    this.moved = this.pointers.size ? Infinity : 0;
    this.pointers.set(event.pointerId, [event.offsetX, event.offsetY]);
  }

  drag({ pointerId, offsetX: x, offsetY: y }) {
    const before = this.pointers.get(pointerId);
    if (!before) return;
    const other = [...this.pointers].find(([id]) => id !== pointerId)?.[1];
    this.pointers.set(pointerId, [x, y]);
    this.moved += Math.hypot(x - before[0], y - before[1]);
    if (!other) return this.pan(x - before[0], y - before[1]);
    this.zoom(Math.hypot(x - other[0], y - other[1]) / (Math.hypot(before[0] - other[0], before[1] - other[1]) || 1), ...other);
  }

  release({ pointerId, type, offsetX, offsetY }) {
    if (this.pointers.delete(pointerId) && type === "pointerup" && this.moved < STILL) this.tap(offsetX, offsetY);
  }

  keyed(event) {
    const factor = { "+": 1.5, "=": 1.5, "-": 1 / 1.5 }[event.key];
    if (STEPS[event.key]) this.pan(...STEPS[event.key]);
    else if (factor) this.zoom(factor);
    else if (event.key === "Enter") this.tap(this.canvas.clientWidth / 2, this.canvas.clientHeight / 2);
    else return;
    event.preventDefault();
  }

  tap(across, down) {
    if (!this.picture) return;
    const [x, y] = [(across - this.left) / this.scale / this.picture.width, (down - this.top) / this.scale / this.picture.height];
    const near = this.inView().filter((own) => Math.hypot(own.x - across, own.y - down) < REACH);
    if (near.length || (x >= 0 && x <= 1 && y >= 0 && y <= 1))
      this.onTap({ x: Math.min(Math.max(x, 0), 1), y: Math.min(Math.max(y, 0), 1) }, near);
  }

  onScreen(x, y) {
    return { x: this.left + x * this.picture.width * this.scale, y: this.top + y * this.picture.height * this.scale };
  }

  inView() {
    const { clientWidth: width, clientHeight: height } = this.canvas;
    const [across, down] = [this.picture.width * this.scale, this.picture.height * this.scale], shown = [];
    for (const pin of this.pins) {
      const x = this.left + pin[2] * across, y = this.top + pin[3] * down;
      if (x > -REACH && y > -REACH && x < width + REACH && y < height + REACH) shown.push({ record: pin[0], name: pin[1], look: pin[4], x, y });
    }
    return shown;
  }

  /** Halved step by step, since thin lines vanish from a picture that is shrunk all at once. */
  copyFor(width, level = 0) {
    const own = this.copies[level];
    if (own.width < 2 * width || own.height < 4) return own;
    if (!this.copies[level + 1]) {
      const half = (this.copies[level + 1] = sheet(own.width / 2, own.height / 2));
      half.getContext("2d").drawImage(own, 0, 0, half.width, half.height);
    }
    return this.copyFor(width, level + 1);
  }

  redraw() {
    this.frame ??= requestAnimationFrame(() => ((this.frame = null), this.draw()));
  }

  draw() {
    const { picture, canvas } = this, pen = canvas.getContext("2d");
    pen.setTransform(devicePixelRatio, 0, 0, devicePixelRatio, 0, 0);
    pen.clearRect(0, 0, canvas.width, canvas.height);
    if (!picture) return;
    pen.drawImage(this.copyFor(picture.width * this.scale * devicePixelRatio), this.left, this.top, picture.width * this.scale, picture.height * this.scale);
    const shown = this.inView(), open = shown.filter(({ look }) => look === "fail" || look === "undecided");
    // Open failures are drawn last, so that no pass can hide one.
    for (const [look, stamp] of this.stamps) {
      const taken = new Set();
      for (const { x, y } of shown.filter((pin) => pin.look === look)) {
        // Of those that would lie on top of each other, one is enough.
        const cell = 9999 * Math.round(x / CROWDED) + Math.round(y / CROWDED);
        if (taken.size < taken.add(cell).size) pen.drawImage(stamp, x - STAMP / 2, y - STAMP / 2, STAMP, STAMP);
      }
    }
    Object.assign(pen, { font: "600 13px sans-serif", textAlign: "left", lineWidth: 3, strokeStyle: "white", fillStyle: "#000", lineJoin: "round" });
    const named = [];
    for (const pin of shown.length <= MOST_NAMED ? [...open, ...shown] : open.length <= MOST_NAMED ? open : []) {
      // A closed failure lies under its retest, so its name goes on the other side.
      const width = pen.measureText(pin.name).width, x = pin.x + (pin.look === "closed" ? -12 - width : 12), y = pin.y + 4;
      if (named.some((own) => Math.abs(own.y - y) < 12 && x < own.x + own.width && own.x < x + width)) continue;
      named.push({ x, y, width });
      for (const paint of ["strokeText", "fillText"]) pen[paint](pin.name, x, y);
    }
    this.crosses.forEach((cross, at) => cross && drawCross(pen, this.onScreen(cross.x, cross.y), this.crosses.length > 1 ? at + 1 : ""));
  }
}

function stampOf(look) {
  const stamp = sheet(STAMP * devicePixelRatio, STAMP * devicePixelRatio), pen = stamp.getContext("2d");
  pen.setTransform(devicePixelRatio, 0, 0, devicePixelRatio, stamp.width / 2, stamp.height / 2);
  pen.beginPath();
  if (look === "pass") pen.arc(0, 0, 5.5, 0, 2 * Math.PI);
  else for (const corner of CORNERS[look]) pen.lineTo(...corner);
  pen.closePath();
  Object.assign(pen, { fillStyle: COLOURS[look], strokeStyle: look === "closed" ? COLOURS.closed : "white", lineWidth: 1.5 });
  if (look !== "closed") pen.fill();
  pen.stroke();
  return stamp;
}

function drawCross(pen, { x, y }, label) {
  const cross = new Path2D(`M${x - 18} ${y}h36M${x} ${y - 18}v36m-10 -18a10 10 0 1 0 20 0a10 10 0 1 0 -20 0`);
  for (const [strokeStyle, lineWidth] of [["white", 6], ["#1f5c99", 2.5]]) Object.assign(pen, { strokeStyle, lineWidth }).stroke(cross);
  Object.assign(pen, { textAlign: "left", fillStyle: "#1f5c99", font: "700 16px sans-serif" }).fillText(label, x + 13, y - 11);
}
