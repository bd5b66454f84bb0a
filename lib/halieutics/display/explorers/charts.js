// An explorer's two charts. Text reaches the page as text, never as markup.

const [WIDTH, LEFT, RIGHT, TOP, FOOT] = [350, 50, 330, 24, 38];
const GREEK = { alpha: "α", beta: "β", gamma: "γ", theta: "θ", kappa: "κ", nu: "ν", rho: "ρ", bar: "\u0304", prime: "′" };

const pretty = (name) =>
  name.replace(/_?([a-z]+)/g, (all, word) => GREEK[word] ?? all).replace(/\d/g, (d) => "₀₁₂₃₄₅₆₇₈₉"[d]);

function make(tag, attributes = {}, ...children) {
  const element = /^(svg|path|text)$/.test(tag)
    ? document.createElementNS("http://www.w3.org/2000/svg", tag)
    : document.createElement(tag);
  for (const [name, value] of Object.entries(attributes)) element.setAttribute(name, value);
  element.append(...children);
  return element;
}

function ticks([low, high]) {
  const power = 10 ** Math.floor(Math.log10((high - low) / 5));
  const step = power * [1, 2, 5, 10].find((m) => (high - low) / (m * power) <= 6);
  const first = Math.ceil(low / step - 1e-9);
  return range(Math.floor(high / step + 1e-9) - first + 1).map((i) => (first + i) * step);
}

const MARKS = {
  round: "m-5 0a5 5 0 1 0 10 0a5 5 0 1 0 -10 0",
  saddle: "m-6 0l6 6l6 -6l-6 -6z",
  borderline: "m-4 -4h8v8h-8z",
};

/** Clear an svg and draw its axes. Returns pens that take data coordinates. */
function chart(svg, xs, ys, xLabel, yLabel) {
  const height = +getComputedStyle(svg).getPropertyValue("--height"), bottom = height - FOOT; // less on a phone
  const X = (x) => LEFT + ((RIGHT - LEFT) * (x - xs[0])) / (xs[1] - xs[0]);
  const Y = (y) => bottom + ((TOP - bottom) * (y - ys[0])) / (ys[1] - ys[0]);
  const pixel = ([x, y]) => `${X(x).toFixed(1)} ${Y(y).toFixed(1)}`;
  const box = { x: LEFT, y: TOP, width: RIGHT - LEFT, height: bottom - TOP };
  const inside = make("svg", { ...box, viewBox: Object.values(box).join(" ") });
  const marks = ticks(xs).map((x) => `M${X(x)} ${bottom}v4`).concat(ticks(ys).map((y) => `M${LEFT} ${Y(y)}h-4`));
  const text = (words, place, side = "") => make("text", { ...place, class: side }, words);
  svg.setAttribute("viewBox", `0 0 ${WIDTH} ${height}`);
  svg.setAttribute("aria-label", `A chart of ${yLabel} against ${xLabel}.`);
  svg.replaceChildren(
    inside,
    make("path", { class: "axis", d: `M${LEFT} ${TOP}V${bottom}H${RIGHT}${marks.join("")}` }),
    ...ticks(xs).map((x) => text(short(x), { x: X(x), y: bottom + 17 })),
    ...ticks(ys).map((y) => text(short(y), { x: LEFT - 7, y: Y(y) + 4 }, "end")),
    text(xLabel, { x: (LEFT + RIGHT) / 2, y: height - 5 }),
    text(yLabel, { x: LEFT / 2, y: TOP - 11 }, "start"),
  );
  return {
    lines(pieces, kind, colour) {
      const d = pieces.filter((p) => p.length).map((p) => "M" + p.map(pixel).join("L")).join("");
      inside.append(make("path", { d, class: kind, style: colour ? `stroke:${colour}` : "" }));
    },
    dot(at, kind) {
      const d = `M${pixel(at)}${MARKS[kind] ?? MARKS.round}`;
      svg.append(make("path", { d, class: kind.startsWith("stable") ? "dot filled" : "dot" }));
    },
    locate(event) {
      const { x, y } = new DOMPoint(event.clientX, event.clientY).matrixTransform(svg.getScreenCTM().inverse());
      const u = (x - LEFT) / (RIGHT - LEFT), v = (bottom - y) / (bottom - TOP);
      if (Math.min(u, v) < 0 || Math.max(u, v) > 1) return null;
      return [xs[0] + u * (xs[1] - xs[0]), ys[0] + v * (ys[1] - ys[0])].map((z) => +short(z));
    },
  };
}

const KEYS = {
  Plane: "Each coloured line is where that variable is steady. ●\u00a0stable, ○\u00a0unstable, ◇\u00a0saddle, □\u00a0borderline. " +
    "Click or tap the plane to start a trajectory; the time series follows the latest.",
  Sweep: "Solid and ●\u00a0stable, dashed and ○\u00a0unstable, □\u00a0borderline. Click or tap the diagram to try that setting and start.",
  CollapseMap: "Blue: the population can persist. Grey: collapse. ● marks your setting; click or tap the map to move it.",
};

// Each view draws the left chart, and returns its pens and what a click does.
const VIEWS = {
  Plane(svg, { settings, model, points, runs, preset, axis }) {
    const peaks = runs.filter((run) => run.whole).map((run) => extent(run.y)[1]); // one that stops may have exploded
    const [w, h] = preset.limits.map((limit, i) =>
      Math.max(limit, ...points.map((p) => 1.15 * p.state[i]), ...peaks.map((peak) => 1.02 * peak[i])));
    const pen = chart(svg, [0, w], [0, h], axis(0), axis(1));
    const scale = (piece) => piece.map(([x, y]) => [x * w, y * h]);
    const arrows = range(144).flatMap((i) => {
      const x = ((i % 12) + 0.5) / 12, y = (Math.floor(i / 12) + 0.5) / 12;
      const [u, v] = model.advance([x * w, y * h]);
      const angle = Math.atan2(v / h, u / w);
      const back = (size, turn) => [x - size * Math.cos(angle + turn), y - size * Math.sin(angle + turn)];
      return [[back(0.04, 0), [x, y]], [back(0.015, 0.5), [x, y], back(0.015, -0.5)]];
    });
    pen.lines(arrows.map(scale), "flow");
    settings.colours.forEach((colour, i) => {
      pen.lines(zeroSegments((x, y) => model.advance([x * w, y * h])[i]).map(scale), "curve", colour);
    });
    runs.forEach((run) => pen.lines([run.y], run === runs.at(-1) ? "run latest" : "run"));
    points.forEach((point) => pen.dot(point.state, point.kind));
    return { pen, click: (at) => ({ start: at }) };
  },

  Sweep(svg, { settings, solve, values, points, runs, preset, axis, meaning }) {
    const name = settings.view.x, [low, high] = settings.sliders[name];
    const at = (x) => equilibria(solve({ ...values, [name]: x }), settings);
    const grid = range(121).map((i) => low + ((high - low) * i) / 120);
    const columns = grid.map((x) => [x, at(x)]);
    const pieces = { true: [], false: [] };
    columns.slice(1).forEach((after, i) => {
      let before = columns[i];
      if (before[1].length !== after[1].length) {
        // Branches end in this gap: follow them to the fold, where they meet.
        const [rich, poor] = before[1].length > after[1].length ? [before, after] : [after, before];
        const edge = bisect((x) => at(x).length === rich[1].length, rich[0], poor[0], 24);
        const x = edge + 1e-6 * (rich[0] - poor[0]);
        [before, after] = [rich, [x, at(x)]];
      }
      before[1].forEach((point, j) => {
        if (!after[1][j]) return;
        const from = [before[0], point.state[0]], to = [after[0], after[1][j].state[0]];
        const open = pieces[point.stable].find((piece) => String(piece.at(-1)) === String(from));
        if (open) open.push(to);
        else pieces[point.stable].push([from, to]);
      });
    });
    const top = Math.max(...preset.limits, ...columns.flatMap(([, found]) => found.map((p) => 1.1 * p.state[0])));
    const pen = chart(svg, [low, high], [-0.02 * top, top], meaning(name), axis(0));
    pen.lines(pieces.true, "curve", settings.colours[0]);
    pen.lines(pieces.false, "curve dashed", settings.colours[0]);
    pen.lines([[[values[name], 0], [values[name], top]]], "run");
    points.forEach((point) => pen.dot([values[name], point.state[0]], point.kind));
    return { pen, click: ([x, y]) => ({ values: { [name]: x }, start: [Math.max(y, 0), ...runs.at(-1).y[0].slice(1)] }) };
  },

  CollapseMap(svg, { settings, solve, values, meaning }) {
    const { x, y } = settings.view, xs = settings.sliders[x], ys = settings.sliders[y];
    const pen = chart(svg, xs, ys, meaning(x), meaning(y));
    const alive = ([u, v]) =>
      solve({ ...values, [x]: u, [y]: v }).candidates().some((s) => possible(s) && Math.min(...s) > 0);
    const size = 24, mix = (a, b, share) => a + share * (b - a);
    const grid = range(size + 1).map((i) => range(size + 1).map((j) => {
      const at = [mix(xs[0], xs[1], i / size), mix(ys[0], ys[1], j / size)];
      return { at, inside: alive(at) };
    }));
    // Each cell keeps its living corners, and the points of its sides where life ends.
    const cells = range(size * size).map((n) => {
      const i = n % size, j = Math.floor(n / size);
      const corners = [grid[i][j], grid[i + 1][j], grid[i + 1][j + 1], grid[i][j + 1]];
      return corners.flatMap((from, k) => {
        const to = corners[(k + 1) % 4], along = (share) => from.at.map((z, d) => mix(z, to.at[d], share));
        const edge = from.inside === to.inside ? [] : [along(bisect((share) => alive(along(share)), 0, 1, 6))];
        return from.inside ? [from.at, ...edge] : edge;
      });
    });
    pen.lines([[[xs[0], ys[0]], [xs[1], ys[0]], [xs[1], ys[1]], [xs[0], ys[1]]]], "perishes");
    pen.lines(cells, "persists");
    pen.dot([values[x], values[y]], "stable");
    return { pen, click: (at) => ({ values: { [x]: at[0], [y]: at[1] } }) };
  },
};

function timeSeries(svg, { settings, followed, horizon }) {
  const single = settings.state.length === 1;
  const top = 1.05 * Math.max(...followed.flatMap((run) => extent(run.y)[1])) || 1;
  const names = settings.state.map(([name, meaning]) => (single ? `${meaning} ` : "") + pretty(name));
  const pen = chart(svg, [0, horizon], [-0.01 * top, top], "time t", names.join(", "));
  settings.colours.forEach((colour, i) => {
    pen.lines(followed.map((run) => run.t.map((t, j) => [t, run.y[j][i]])), "curve", colour);
  });
  const { t, y } = followed.at(-1), [lows, highs] = extent(y);
  const story = settings.state.map(([, meaning], i) =>
    `${meaning} from ${short(y[0][i])} to ${short(y.at(-1)[i])}, staying between ${short(lows[i])} and ${short(highs[i])}`);
  svg.setAttribute("aria-label", `A chart of the latest trajectory, up to time ${short(t.at(-1))}: ${story.join("; ")}.`);
}
