// What became of a run: it settled, it joined a cycle, it stopped, or none of these yet.
// fates.py judges a notebook's runs in the same way, and gives the reasons for the constants.

/** The equilibrium that a run has reached, if it holds the run there. */
function rest({ y }, { settings, model, points }) {
  const [lows, highs] = extent(y), end = y.at(-1);
  // A variable is near zero only if it is small beside its own peak, and each of its steady values.
  const least = highs.map((high, i) => Math.min(high, ...points.map((p) => p.state[i] || Infinity)));
  const distance = ({ state }) => Math.max(...state.map((x, i) => Math.abs(end[i] - x) / Math.max(x, least[i]) || 0));
  const [nearest] = [...points].sort((a, b) => distance(a) - distance(b));
  if (!nearest || distance(nearest) > settings.near) return;
  // A variable that never moves, as on an axis, cannot carry the run away.
  const moving = (_, i) => lows[i] < highs[i];
  const J = model.jacobian(nearest.state).filter(moving).map((row) => row.filter(moving));
  const holds = J.length === end.length ? nearest.stable : !J.length || (settings.discrete ? logRadius : abscissa)(J) < 0;
  if (holds) return nearest.state;
}

// In logarithms no unit matters, and a trough counts for as much as a peak.
const logs = (state) => state.map((x) => Math.log(x + FLOOR));
const late = ({ t, y }) => y.filter((_, j) => t[j] >= t.at(-1) / 2);

/** The last few steps of a map, or moments at which a flow's variable i rises through a level, latest first. */
function passes({ t, y }, { settings: { discrete, mostLags }, model }, i, level) {
  const steps = range(t.length).filter((j) => discrete || (y[j][i] < level && y[j + 1]?.[i] >= level));
  return steps.reverse().slice(0, mostLags + 1).map((j) => {
    if (discrete) return { time: t[j], state: y[j] };
    const { origin, back, step } = coordinates(model, y[j]), after = (h) => back(step(origin, h));
    const h = bisect((h) => after(h)[i] < level, 0, t[j + 1] - t[j], 30);
    return { time: t[j] + h, state: after(h) };
  });
}

/** The period of the stable cycle that a run has joined. */
function period(run, scene) {
  const { discrete, near, nudge, leastSwing } = scene.settings;
  const [lows, highs] = extent(late(run)).map(logs);
  const middle = lows.map((low, i) => (low + highs[i]) / 2), widths = lows.map((low, i) => highs[i] - low);
  const busiest = widths.indexOf(Math.max(...widths)), section = [scene, busiest, Math.exp(middle[busiest])];
  const [last, ...earlier] = passes(run, ...section);
  if (!last) return;
  const here = logs(last.state), gap = (there) => Math.max(...there.map((z, i) => Math.abs(z - here[i])));
  const radius = gap(middle), size = Math.min(radius, 1);
  const lag = 1 + earlier.findIndex((pass) => gap(logs(pass.state)) < 2 * near * size);
  if (!lag || size < leastSwing) return;
  const turn = last.time - earlier[lag - 1].time, horizon = (Math.ceil(run.t.at(-1) / 2 / turn) + 0.5 / lag) * turn;
  // Swings that fade slowly nearly repeat too. Only a cycle draws a run back from both sides.
  const returns = (side) => {
    const start = last.state.map((x, i) => x * Math.exp((side * nudge * size * (middle[i] - here[i])) / radius));
    const probe = trajectory(scene.model, start, discrete ? Math.floor(horizon) : horizon, discrete);
    const [pass] = passes(probe, ...section);
    return probe.whole && pass && gap(logs(pass.state)) < near * size;
  };
  if (returns(1) && returns(-1)) return turn;
}

/** Whether a run in the plane is shut in with nothing but a repeller, and so must approach a cycle. */
function trapped(run, scene) {
  const { settings: { discrete, state, wider, leastSwing }, model, points } = scene;
  const repeller = (states) => {
    const [lows, highs] = extent(states);
    const inside = points.filter((p) => p.state.every((x, i) => lows[i] <= x && x <= highs[i]));
    return inside.length === 1 && inside[0].kind.startsWith("unstable") && inside[0].state;
  };
  const centre = !discrete && state.length === 2 && repeller(late(run));
  const [last] = centre ? passes(run, scene, 0, centre[0]) : [];
  return last && wider.some((power) => {
    const start = [centre[0], centre[1] * (last.state[1] / centre[1]) ** power];
    const probe = trajectory(model, start, run.t.at(-1), discrete), [back] = passes(probe, scene, 0, centre[0]);
    const out = ([, y]) => Math.abs(Math.log(y / centre[1]));
    return probe.whole && back && repeller(probe.y) && out(back.state) < out(start) - leastSwing;
  });
}

const listed = (words, link) => [words.slice(0, -1).join(", "), words.at(-1)].filter(Boolean).join(` ${link} `);

/** What became of a run, in words that follow "the run". It is undefined if the run does not show. */
function ending(run, scene) {
  if (!run.whole) return `stopped at t = ${short(run.t.at(-1))}: it left the model's range, or could not be followed`;
  const names = scene.settings.state, state = rest(run, scene);
  if (state) {
    const lost = names.filter((_, i) => !state[i] && run.y.some((y) => y[i])).map(([, meaning]) => meaning);
    const where = state.some(Boolean) ? state.map((x, i) => `${pretty(names[i][0])}\u00a0=\u00a0${short(x)}`).join(", ") : "zero";
    return `settled at ${where}${lost.length ? `: the ${listed(lost, "and")} died out` : ""}`;
  }
  const turn = period(run, scene);
  if (turn) return `joined a cycle of period ${+turn.toPrecision(3)}`;
  if (trapped(run, scene)) return "was drawn towards a cycle, and will swing for ever";
}

/** Sentences on each variable that a chart would show at zero, but that recovered. */
function troughs({ y }, { settings: { state, near, deepest } }) {
  const sentences = extent(y)[0].map((low, i) => {
    const after = y.slice(y.findIndex((x) => x[i] === low));
    if (!(low < near * y[0][i] && after.some((x) => low < near * x[i]))) return "";
    return `. The ${state[i][1]} fell below 1e${Math.ceil(Math.log10(Math.max(low, deepest)))}, but came back`;
  });
  return sentences.join("");
}

/** Of a run that has no ending: whether its changes are dying down. */
function settling({ t, y }, { settings: { shrinking } }) {
  const width = (from, to) => {
    const [lows, highs] = extent(y.filter((_, j) => t[j] >= from * t.at(-1) && t[j] <= to * t.at(-1))).map(logs);
    return Math.max(...highs.map((high, i) => high - lows[i]));
  };
  return width(1 / 2, 1) < shrinking * width(1 / 4, 1 / 2);
}

/** The ending of a drawn run, or else of the first longer run that has one, with that run's horizon. */
function fate(run, scene, longer) {
  let words = ending(run, scene), until = 0;
  for (const horizon of longer) {
    if (words) break;
    run = trajectory(scene.model, run.y[0], horizon, scene.settings.discrete);
    [words, until] = [ending(run, scene), horizon];
  }
  words ??= until ? `was still ${settling(run, scene) ? "settling" : "moving"}` : "has not settled yet";
  return { start: run.y[0], words: words + troughs(run, scene), until };
}

/** Sentences on these runs. Runs with one ending share a sentence, if the chart shows it for all or for none. */
function tell(runs, scene, longer) {
  const fates = runs.map((run) => fate(run, scene, longer)), kind = ({ words, until }) => `${until > 0} ${words}`;
  const sentences = [...new Set(fates.map(kind))].map((shared) => {
    const alike = fates.filter((one) => kind(one) === shared), [{ words }] = alike;
    const until = Math.max(...alike.map((one) => one.until));
    const starts = listed([...new Set(alike.map(({ start }) => short(start[0])))], "or");
    const subject = runs.length > 1 ? `The run from ${starts}` : "The run";
    return until ? `${subject} has not settled yet. Followed to t\u00a0=\u00a0${until}, it ${words}.` : `${subject} ${words}.`;
  });
  return sentences.join(" ");
}

/** Where the fates of a single variable part. */
function thresholds({ settings: { discrete, state }, points }) {
  const parting = !discrete && state.length === 1 ? points.filter((p) => p.kind === "unstable" && p.state[0]) : [];
  const places = parting.map((p) => `${pretty(state[0][0])}\u00a0=\u00a0${short(p.state[0])}`);
  return places.length ? ` At this setting the ${places.length > 1 ? "thresholds are" : "threshold is"} ${listed(places, "and")}.` : "";
}

/** What the equilibria say of most starts need not hold for a run that lacks a variable. */
function exception(runs, { settings }) {
  const absent = settings.state.filter((_, i) => runs.some(({ y }) => y.every((state) => !state[i])));
  return absent.length ? ` A start with no ${listed(absent.map(([, meaning]) => meaning), "or")} is a case apart.` : "";
}
