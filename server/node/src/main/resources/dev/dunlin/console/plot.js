import { element, note, shape } from "./dom.js";

const SPAN_SECONDS = 60;

/** Samples further apart than this are not joined: the tab was hidden, or the server was away. */
const GAP_SECONDS = 5;
const [HEIGHT, LEFT, TOP, BOTTOM] = [104, 42, 8, 86];

/** The last minute of a few series, under their latest values, or those at the pointer. */
export class Plot {
  #samples = [];
  #pointer = null;
  #svg = shape("svg", { class: "plot", height: HEIGHT, "aria-hidden": true });
  #readings = element("dl", { class: "readings" });
  #body = element("div", {});

  /** The labels go by the series' names, which are also their CSS classes. */
  constructor(panel, format, labels, { logarithmic = false } = {}) {
    Object.assign(this, { format, labels, logarithmic });
    panel.append(this.#body);
    this.#svg.addEventListener("pointermove", (event) => this.#point(event.clientX - this.#svg.getBoundingClientRect().left));
    this.#svg.addEventListener("pointerleave", () => this.#point(null));
    new ResizeObserver(() => this.#draw()).observe(this.#body);
    this.clear();
  }

  add(time, values) {
    this.#samples = [...this.#samples.filter((sample) => sample.time >= time - SPAN_SECONDS), { time, ...values }];
    this.#draw();
  }

  interrupt(time) {
    this.add(time, { ...Object.fromEntries(Object.keys(this.labels).map((name) => [name, null])), isUnknown: true });
  }

  clear() {
    this.#samples = [];
    this.#body.replaceChildren(this.#readings, this.#svg);
    this.#draw();
  }

  withhold(reason) {
    this.#body.replaceChildren(note(reason));
  }

  #point(at) {
    this.#pointer = at;
    this.#draw();
  }

  #draw() {
    const names = Object.keys(this.labels);
    const right = Math.max(LEFT + 1, this.#body.clientWidth - 2);
    const end = this.#samples.at(-1)?.time ?? 0;
    const x = (time) => right - ((end - time) / SPAN_SECONDS) * (right - LEFT);
    const values = this.#samples.flatMap((sample) => names.map((name) => sample[name])).filter((value) => value > 0);
    const { ticks, share } = this.logarithmic ? logarithmicScale(values) : linearScale(values);
    const y = (value) => BOTTOM - share(value) * (BOTTOM - TOP);
    const known = this.#samples.filter((sample) => sample[names[0]] !== null);
    const away = (sample) => Math.abs(x(sample.time) - this.#pointer);
    const present = known.findLast((sample) => !this.#samples.some((later) => later.isUnknown && later.time > sample.time));
    const read = this.#pointer === null ? present : known.toSorted((one, other) => away(one) - away(other))[0];
    this.#svg.replaceChildren(
      ...ticks.flatMap((tick) => [
        shape("line", { class: "rule", x1: LEFT, x2: right, y1: y(tick), y2: y(tick) }),
        shape("text", { x: LEFT - 6, y: y(tick) + 3, "text-anchor": "end" }, this.format(tick)),
      ]),
      shape("text", { x: LEFT, y: HEIGHT - 2 }, "a minute ago"),
      shape("text", { x: right, y: HEIGHT - 2, "text-anchor": "end" }, "now"),
      // A line along zero in the colour of errors would look like news.
      ...names.filter((name, at) => at === 0 || this.#samples.some((sample) => sample[name] > 0)).reverse().map((name) => this.#series(name, x, y)),
      ...(read && this.#pointer !== null ? [shape("line", { class: "cursor", x1: x(read.time), x2: x(read.time), y1: TOP, y2: BOTTOM })] : []),
    );
    this.#readings.replaceChildren(
      ...names.map((name) =>
        element("div", { class: name }, element("dt", { class: "key" }, this.labels[name]), element("dd", {}, read ? this.format(read[name]) : "–")),
      ),
    );
  }

  #series(name, x, y) {
    const runs = [];
    this.#samples.forEach((sample, at) => {
      const before = this.#samples[at - 1];
      if (sample[name] === null) return;
      if (!before || before[name] === null || sample.time - before.time > GAP_SECONDS) runs.push([]);
      runs.at(-1).push([x(sample.time), y(sample[name])]);
    });
    const drawn = runs.map((run) =>
      run.length === 1
        ? shape("circle", { class: "dot", cx: run[0][0], cy: run[0][1], r: 2 })
        : [
            !this.logarithmic && shape("polygon", { class: "area", points: [[run[0][0], BOTTOM], ...run, [run.at(-1)[0], BOTTOM]].join(" ") }),
            shape("polyline", { class: "line", points: run.join(" ") }),
          ],
    );
    return shape("g", { class: name }, drawn);
  }
}

function linearScale(values) {
  const most = Math.max(4, ...values);
  const decade = 10 ** Math.floor(Math.log10(most));
  const top = decade * [1, 1.6, 2, 3, 4, 6, 8, 10].find((step) => step * decade >= most);
  return { ticks: [0, top / 2, top], share: (value) => value / top };
}

function logarithmicScale(values) {
  const powers = values.length > 0 ? values.map(Math.log10) : [-4, -2];
  const low = Math.floor(Math.min(...powers));
  const high = Math.max(low + 2, Math.ceil(Math.max(...powers)));
  const ticks = Array.from({ length: high - low + 1 }, (_, step) => 10 ** (low + step));
  return { ticks, share: (value) => (Math.log10(value) - low) / (high - low) };
}
