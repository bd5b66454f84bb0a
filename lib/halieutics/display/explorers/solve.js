// General numerics for the explorers. The equations themselves are printed by SymPy.

const range = (n) => Array.from({ length: n }, (_, i) => i);
const times = (A, B) => A.map((row) => row.map((_, j) => row.reduce((sum, x, k) => sum + x * B[k][j], 0)));
const short = (x) => String(+x.toPrecision(4));
const horner = (c, x) => c.reduce((sum, a) => sum * x + a, 0);

/** The least and the greatest value of each variable. */
const extent = (states) =>
  [Math.min, Math.max].map((pick) => states[0].map((_, i) => states.reduce((x, state) => pick(x, state[i]), states[0][i])));

/** Where a test that differs at a and b changes. */
function bisect(test, a, b, steps) {
  const first = test(a);
  for (let i = 0; i < steps; i++) {
    const middle = (a + b) / 2;
    if (middle === a || middle === b) break;
    if (test(middle) === first) a = middle;
    else b = middle;
  }
  return (a + b) / 2;
}

/** The real roots of a polynomial, in order. Its turning points fence them in, one to a gap. */
function realRoots(c) {
  if (c.length < 2) return [];
  if (c[0] === 0) return realRoots(c.slice(1));
  if (c.length === 2) return [-c[1] / c[0]];
  if (c.length === 3) {
    const gap = c[1] ** 2 - 4 * c[0] * c[2], half = -(c[1] + (c[1] < 0 ? -1 : 1) * Math.sqrt(gap)) / 2;
    if (Math.abs(gap) <= 2.5e-13 * c[1] ** 2) return [-c[1] / (2 * c[0])]; // a double root, as in Python
    return gap < 0 ? [] : [c[2] / half, half / c[0]].sort((a, b) => a - b);
  }
  const bound = 1 + Math.max(...c.map((a) => Math.abs(a / c[0])));
  const turns = realRoots(c.slice(0, -1).map((a, i) => a * (c.length - 1 - i)));
  const touches = (x) => Math.abs(horner(c, x)) < 1e-13 * horner(c.map(Math.abs), Math.abs(x));
  const fence = [-bound, ...turns, bound];
  const positive = (x) => horner(c, x) > 0;
  return fence.slice(1).flatMap((b, i) => {
    const a = fence[i];
    if (touches(b)) return [b];
    return touches(a) || positive(a) === positive(b) ? [] : [bisect(positive, a, b, 200)];
  });
}

const root = (i, ...coefficients) => realRoots(coefficients)[i] ?? NaN;

/** The logarithm of the spectral radius, from the size of a very high power of the matrix. */
function logRadius(matrix) {
  let total = 0;
  for (let power = 1; power < 1e13; power *= 2) {
    const size = Math.max(...matrix.flat().map(Math.abs));
    if (!size) return -Infinity;
    total += Math.log(size) / power;
    const m = matrix.map((row) => row.map((x) => x / size));
    matrix = times(m, m);
  }
  return total;
}

/** Of a 2 × 2 matrix. Its eigenvalues are complex where this is negative. */
const discriminant = ([[a, b], [c, d]]) => (a - d) ** 2 + 4 * b * c;

/** The largest real part of a matrix's eigenvalues. It is the log of the spectral radius of e^J. */
function abscissa(J) {
  // One variable or two have a formula, which matters since a diagram judges hundreds of points.
  if (J.length === 1) return J[0][0];
  if (J.length === 2) return (J[0][0] + J[1][1] + Math.sqrt(Math.max(0, discriminant(J)))) / 2;
  const size = 2 * Math.exp(logRadius(J));
  if (!size) return 0;
  let power = J.map((row, i) => row.map((_, j) => +(i === j))); // e^(J/size), from sixteen terms of Taylor's series, by Horner's rule
  for (let k = 16; k > 0; k--) power = times(J, power).map((row, i) => row.map((x, j) => (i === j) + x / (k * size)));
  return size * logRadius(power);
}

/** The kind of an equilibrium, from its Jacobian. A map's saddle is only called unstable. */
function classify(J, { discrete, borderline: share }, pace) {
  const borderline = discrete ? share : share * pace;
  const top = discrete ? logRadius(J) : abscissa(J);
  if (Math.abs(top) <= borderline) return "borderline";
  if (!discrete && top > 0) {
    const bottom = -abscissa(J.map((row) => row.map((x) => -x)));
    if (bottom <= borderline) return bottom < -borderline ? "saddle" : "unstable";
  }
  const spirals = J.length === 2 && discriminant(J) < 0;
  const shape = discrete || J.length !== 2 ? "" : spirals ? " focus" : " node";
  return (top < 0 ? "stable" : "unstable") + shape;
}

/** The equilibria of a flow in the plane, by Newton's method from a grid that includes the axes. */
function search({ advance, jacobian }, limits) {
  const shares = [0, 0.01, 0.05, 0.15, 0.3, 0.5, 0.7, 1], STEPS = 40, SETTLED = 1e-11; // of the limits
  const newton = (state) => {
    for (let i = 0; i < STEPS; i++) {
      const [[a, b], [c, d]] = jacobian(state), [u, v] = advance(state), det = a * d - b * c;
      const step = u || v ? [(d * u - b * v) / det, (a * v - c * u) / det] : [0, 0];
      state = state.map((x, k) => x - step[k]);
      const nil = (x, k) => Math.abs(x) < SETTLED * limits[k];
      if (step.every(nil)) return [state.map((x, k) => (nil(x, k) ? 0 : x))];
    }
    return [];
  };
  const present = ([x, y]) => (x > 0) + 2 * (y > 0);
  const roots = shares.flatMap((x) => shares.flatMap((y) => newton([x * limits[0], y * limits[1]])));
  return roots.sort((a, b) => present(a) - present(b) || a[0] - b[0]); // in Python's order
}

const possible = (state) => state.every((x) => Number.isFinite(x) && x >= 0);

function equilibria(model, settings, limits) {
  const found = [];
  const states = (model.candidates?.() ?? search(model, limits)).filter(possible);
  // A flow's growth rates are measured against its fastest, so no unit of time or stock matters.
  const rates = (J) => J.flatMap((row, i) => row.map((x, j) => Math.sqrt(Math.abs(x * J[j][i]))));
  const pace = Math.max(...states.map(model.jacobian).flatMap(rates));
  for (const state of states) {
    const same = ({ state: other }) => {
      const floor = 1e-12 * Math.max(...state, ...other);
      return state.every((x, i) => Math.abs(x - other[i]) <= settings.doubleRoot * x + floor);
    };
    if (found.some(same)) continue;
    const kind = classify(model.jacobian(state), settings, pace);
    found.push({ state, kind, stable: kind.startsWith("stable") });
  }
  return found;
}

/** What the equilibria alone prove, as Python's quick_outcome says it. */
function outcome(points, { outcomes, counts, undecided, searched, state }, limits) {
  if (points.some((point) => point.kind === "borderline")) return undecided;
  if (searched) {
    const describe = (values) => values.map((x, i) => `${state[i][0]} = ${short(x)}`).join(", ");
    const rests = points.filter((p) => p.stable).map((p) => `(${describe(p.state)})`), last = rests.pop();
    const several = `${rests.length + 1} stable equilibria, ${rests.join(", ")} and ${last}`;
    const found = rests.length ? several : last ? `one stable equilibrium ${last}` : "no stable equilibrium";
    return `a search up to ${describe(limits)} finds ${found}`;
  }
  const codes = points.filter((p) => p.stable).map((p) => p.state.map((x) => +(x > 0)).join(""));
  return outcomes[codes.sort().join(" ")] ?? counts[Math.min(codes.length, 2)];
}

function rungeKutta(rhs, y, h) {
  const along = (slope, share) => y.map((x, i) => x + share * h * slope[i]);
  const a = rhs(y), b = rhs(along(a, 0.5)), c = rhs(along(b, 0.5)), d = rhs(along(c, 1));
  return y.map((x, i) => x + (h * (a[i] + 2 * b[i] + 2 * c[i] + d[i])) / 6);
}

/**
 * What a flow is followed on. A variable whose rate vanishes with it is followed on the logarithm of
 * its ratio to the start, which no dip can lose. `origin` is the start, and `back` leads to a state.
 */
function coordinates({ advance, perHead, factors }, start) {
  const logged = start.map((x, i) => factors[i] && x > 0);
  const origin = start.map((x, i) => (logged[i] ? 0 : x));
  const back = (z) => z.map((x, i) => (logged[i] ? start[i] * Math.exp(x) : x));
  const mixed = (state, rates = advance(state)) => perHead(state).map((x, i) => (logged[i] ? x : rates[i]));
  const slope = logged.every(Boolean) ? perHead : mixed;
  return { logged, origin, back, step: (z, h) => rungeKutta((z) => slope(back(z)), z, h) };
}

const TOLERANCE = 1e-6; // of a variable, in a step
const FLOOR = 1e-250; // the least error that is asked of any other variable
const BEND = 2e-3; // of a variable's peak: how far a straight line may lie from the step that it draws
const TRIES = 10000, LEAST_PROGRESS = 0.02; // a flow has stalled if so many steps cover less of the horizon

/** Times and states up to the horizon. `whole` is false if it had to stop before that. */
function trajectory(model, start, horizon, discrete) {
  const { t, y } = (discrete ? iterate : integrate)(model, start, horizon);
  return { t, y, whole: t.at(-1) >= horizon };
}

function iterate({ advance }, start, horizon) {
  const y = [start];
  for (let next; y.length <= horizon && possible((next = advance(y.at(-1)))); ) y.push(next);
  return { t: range(y.length), y };
}

function integrate(model, start, horizon) {
  const t = [0], y = [start], { logged, origin, back, step } = coordinates(model, start);
  let z = origin, now = 0, h = horizon / 1000, peaks = start, floors = start.map(() => FLOOR), before = 0, stalls = 0;
  for (let tries = 1; now < horizon; tries++) {
    if (tries % TRIES === 0) {
      if (now - before < LEAST_PROGRESS * horizon) {
        if (stalls++) break;
        floors = peaks.map((high) => 1e-12 * high + FLOOR); // it may be chasing rounding errors, as in 1 − e^(−x)
      }
      before = now;
    }
    // One step against two half steps gives the error, and a correction for it.
    const span = Math.min(h, horizon / 300, horizon - now);
    const rough = step(z, span), half = step(z, span / 2), fine = step(half, span / 2);
    const errors = fine.map((x, i) => Math.abs(x - rough[i]) / (logged[i] ? TOLERANCE : TOLERANCE * Math.abs(x) + floors[i]));
    const better = fine.map((x, i) => Math.max(logged[i] ? -Infinity : 0, x + (x - rough[i]) / 15));
    const next = back(better), highs = peaks.map((peak, i) => Math.max(peak, next[i]));
    const bends = back(half).map((x, i) => Math.abs(x - (y.at(-1)[i] + next[i]) / 2) / (BEND * highs[i] + FLOOR));
    const excess = Math.max(Math.max(...errors) ** (1 / 5), Math.max(...bends) ** (1 / 2)); // of the step over the longest that would do
    h = span * Math.min(3, Math.max(0.2, 0.9 / excess || 0));
    if (!(excess <= 1)) continue;
    if (fine.some((x, i) => !logged[i] && x < -10 * floors[i])) break;
    [z, peaks, now] = [better, highs, span === horizon - now ? horizon : now + span];
    t.push(now);
    y.push(next);
  }
  return { t, y };
}

/** Short segments along which f(x, y) = 0, for x and y from 0 to 1. */
function zeroSegments(f, cells = 48) {
  const at = (i) => 1e-4 + i / cells;
  const values = range(cells + 1).map((i) => range(cells + 1).map((j) => f(at(i), at(j))));
  const segments = [];
  for (let i = 0; i < cells; i++) {
    for (let j = 0; j < cells; j++) {
      const corners = [[i, j], [i + 1, j], [i + 1, j + 1], [i, j + 1]];
      const crossings = [];
      corners.forEach(([a, b], side) => {
        const [c, d] = corners[(side + 1) % 4];
        const u = values[a][b], v = values[c][d], share = u / (u - v);
        if (u > 0 !== v > 0) crossings.push([at(a + share * (c - a)), at(b + share * (d - b))]);
      });
      while (crossings.length) segments.push(crossings.splice(0, 2));
    }
  }
  return segments;
}
