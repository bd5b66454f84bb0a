// An explorer's controls and words.

const PAUSE = 300; // milliseconds without a change before the slow jobs. Safari lets an address change no faster.
const OURS = { autocomplete: "off" }; // after Back the address sets a control, and the browser must not

/** A browser moves a slider as soon as a finger lands. Heed it only once that is no swipe up or down. */
function onSlide(input, get, set) {
  const SLOP = 8; // pixels that a tap may wander
  let finger;
  const heed = () => { if (+input.value !== get()) set(+input.value); };
  const on = (kind, action) => input.addEventListener(kind, action, { passive: true });
  on("touchstart", ({ touches: [{ screenX, screenY }] }) => (finger = { x: screenX, y: screenY }));
  on("touchmove", ({ touches: [{ screenX, screenY }] }) => {
    const across = Math.abs(screenX - finger.x), down = Math.abs(screenY - finger.y);
    if (Math.hypot(across, down) > SLOP) finger.slides ??= across > down;
  });
  for (const kind of ["touchend", "touchcancel"]) {
    on(kind, () => {
      if (kind === "touchend" && finger.slides !== false) heed();
      input.value = get();
      finger = undefined;
    });
  }
  on("input", () => {
    if (!finger || finger.slides) set(+input.value);
    else if (finger.slides === false) input.value = get();
  });
}

/** The controls and words appear at once, so that the page keeps its height. The charts wait until they are near. */
function mount(settings, equations) {
  const host = document.getElementById(settings.name);
  const solve = (values) => equations(values, root);
  const axis = (i) => `${settings.state[i][1]} ${pretty(settings.state[i][0])}`;
  const meaning = (name) => `${settings.meanings[name]} ${pretty(name)}`;
  let now, scene, view, waiting;

  const button = (text, action) => Object.assign(make("button", { type: "button" }, text), { onclick: action });
  const load = (index) => () => { now = fromPreset(settings, index); change(); };
  const begin = (start) => {
    const allowed = start.map((x) => Math.min(x, largestStart(scene.preset))); // a plane may grow beyond what a link holds
    now.starts = [...now.starts, allowed].slice(-MOST_STARTS);
  };
  const presets = settings.presets.map(({ title }, i) => button(title, load(i)));
  const sliders = Object.entries(settings.sliders).map(([name, [min, max, step]]) => {
    const id = `${settings.name}-${name}`, input = make("input", { type: "range", id, name, min, max, step, ...OURS });
    const output = make("output", { "aria-hidden": true }); // the slider speaks its own value
    onSlide(input, () => now.values[name], (value) => { now.values[name] = value; change(); });
    return { name, input, output, row: make("div", {}, make("label", { for: id }, meaning(name)), output, input) };
  });
  const starts = settings.state.map((_, i) =>
    make("input", { type: "number", min: 0, step: "any", required: "", ...OURS, "aria-label": `${axis(i)} at the start` }));
  const form = make("form", { class: "buttons" }, make("span", {}, "Start at"),
    ...starts.map((input, i) => make("label", {}, `${pretty(settings.state[i][0])} = `, input)), make("button", {}, "Run"));
  const [left, right] = range(2).map(() =>
    make("svg", { role: "img", "aria-label": "A chart, drawn when it comes into view." }));
  const until = make("select", OURS);
  const [verdict, words] = ["verdict", "words"].map((name) => make("p", { class: name, "aria-live": "polite" }));
  const damage = make("p", { class: "damage" }, "The link that you followed is damaged, so this explorer opened at its first preset.");
  const [rests, held] = range(2).map(() => make("p", { class: "note" }));
  const link = make("a", { class: "share" }, "Link to this setting"), copied = make("span", { role: "status" });
  const swatches = settings.colours.map((colour, i) =>
    make("span", {}, make("i", { style: `border-color:${colour}` }), axis(i)));

  form.onsubmit = (event) => {
    event.preventDefault();
    begin(starts.map((input) => input.valueAsNumber));
    change();
  };
  until.onchange = () => { now.horizon = +until.value; change(); };
  link.onclick = async (event) => {
    if (event.ctrlKey || event.metaKey || event.shiftKey) return; // the reader wants it in another tab
    event.preventDefault();
    try {
      await navigator.clipboard.writeText(link.href);
      copied.textContent = "Copied.";
    } catch {
      copied.textContent = "The browser would not copy it, but the page's address holds the setting too.";
    }
  };
  left.onclick = (event) => {
    const at = view?.pen.locate(event);
    if (!at) return;
    const { values = {}, start } = view.click(at);
    for (const [name, value] of Object.entries(values)) {
      const [low, high] = settings.sliders[name];
      now.values[name] = Math.min(high, Math.max(low, value));
    }
    if (start) begin(start);
    change();
  };

  const say = (element, text) => { if (element.textContent !== text) element.textContent = text; }; // each change is spoken
  const lookAhead = () => say(verdict, tell(scene.followed, scene, scene.preset.horizons.filter((time) => time > scene.horizon)));

  function draw() {
    view = VIEWS[settings.view.kind](left, scene);
    timeSeries(right, scene);
  }

  /** The charts keep up with a slider. A look beyond them, and the address, wait until it rests. */
  function change() {
    damage.remove();
    update();
    draw();
    say(verdict, tell(scene.followed, scene, []));
    copied.textContent = "";
    clearTimeout(waiting);
    waiting = setTimeout(finish, PAUSE);
  }

  function finish() {
    clearTimeout(waiting);
    waiting = undefined;
    lookAhead();
    toAddress(settings, now);
  }

  /** Take the setting from the address, as the page opens and at each step of its history. */
  function follow() {
    const linked = fromAddress(settings), next = linked ?? fromPreset(settings, 0);
    linked ? damage.remove() : host.prepend(damage);
    if (now && String(toQuery(settings, now)) === String(toQuery(settings, next))) return;
    clearTimeout(waiting);
    [now, waiting] = [next, undefined];
    update();
    lookAhead();
    if (view) draw();
  }

  /** Solve the present setting, and bring the controls and notes into line with it. */
  function update() {
    const { values, horizon } = now, preset = settings.presets[now.index], model = solve(values);
    const points = equilibria(model, settings, preset.limits);
    const runs = now.starts.map((start) => trajectory(model, start, horizon, settings.discrete));
    const followed = settings.state.length === 1 ? runs : runs.slice(-1);
    scene = { settings, solve, values, model, points, runs, followed, horizon, preset, axis, meaning };
    for (const { name, input, output } of sliders) {
      input.value = values[name];
      input.setAttribute("aria-valuetext", (output.value = short(values[name])));
    }
    starts.forEach((input, i) => Object.assign(input, { value: short(now.starts.at(-1)[i]), max: largestStart(preset) }));
    presets.forEach((element, i) => {
      const untouched = sliders.every(({ name }) => values[name] === preset.model[name]);
      element.setAttribute("aria-pressed", i === now.index && untouched);
    });
    if (String([...until.options].map((option) => option.value)) !== String(preset.horizons)) {
      until.replaceChildren(...preset.horizons.map((time) => make("option", {}, time)));
    }
    until.value = horizon;
    say(words, `Here ${outcome(points, settings, preset.limits)}.${thresholds(scene)}${exception(followed, scene)}`);
    rests.textContent = `Equilibria: ${points.map((p) => `(${p.state.map(short).join(", ")}) ${p.kind}`).join("; ")}.`;
    const others = Object.keys(values).filter((name) => !(name in settings.sliders));
    const letter = (name) => pretty(settings.letters[name] ?? name);
    held.textContent = others.length ? `Fixed: ${others.map((n) => `${letter(n)}\u00a0=\u00a0${short(values[n])}`).join(", ")}.` : "";
    link.href = toLink(settings, now);
  }

  // Words that change their length come last, so that no chart or slider moves under a finger.
  host.replaceChildren(
    make("div", { class: "buttons presets" }, ...presets),
    make("div", { class: "charts" }, left, right),
    make("div", { class: "swatches" }, ...swatches, make("label", {}, "Run until t = ", until)),
    make("div", { class: "sliders" }, ...sliders.map((slider) => slider.row)),
    verdict, words, form,
    make("p", { class: "note" }, KEYS[settings.view.kind]), rests, held,
    make("div", { class: "buttons" }, button("Reset", load(0)), link, copied),
  );
  follow();
  addEventListener("popstate", follow);
  // A setting is in the address before a link leaves it.
  addEventListener("click", ({ target }) => waiting && target.closest("a[href]") && finish(), { capture: true });

  const drawn = () => view || draw();
  new IntersectionObserver((seen) => seen.some((it) => it.isIntersecting) && drawn(), { rootMargin: "600px" }).observe(host);
  new ResizeObserver(() => view && draw()).observe(left); // a phone that is turned has charts of another shape
  addEventListener("beforeprint", drawn);
  matchMedia("print").addEventListener("change", draw);
  // For the browser's console, and for the tests.
  const shown = () => {
    drawn();
    if (waiting) finish();
    return { values: scene.values, points: scene.points, runs: scene.runs };
  };
  Object.defineProperty(Object.assign(host, { settings }), "shown", { get: shown, configurable: true });
}
