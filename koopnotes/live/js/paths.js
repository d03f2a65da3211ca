// Optimal paths, the proximal step and Newton's method, for the page.
//
// Takes a Landscape, a start and options, and gives a path or a Stepper. All run damped Newton on
// the cost Σ f(xₖ₊₁) + ½R‖xₖ₊₁ - xₖ‖², as methods/control does: the proximal step is the path of
// one move, and Newton's method has R = 0 as well. They factorize and search, which a tape cannot
// record, so they are written again here.

/** @import { Landscape } from "./landscape.js" */
/** @import { Stepper } from "./types.js" */
import { batched } from "./batch.js";
import { along, dot, largest, norm } from "./vectors.js";

const [ARMIJO, HALVINGS, SHIFTS, ROUNDING, ITERATIONS] = [1e-4, 1100, 40, 2e-15, 200];

/**
 * Solve (M + shift) s = right by elimination in the band, or return null at a pivot that fails.
 * @param {number[][]} band Row i holds Mᵢᵢ, Mᵢ,ᵢ₊₁ and so on, of a symmetric M.
 * @param {number} shift
 * @param {number[]} right
 * @param {(pivot: number) => boolean} accept
 */
function solveBanded(band, shift, right, accept) {
  const rows = band.map((row) => row.slice());
  const s = right.slice();
  for (let i = 0; i < s.length; i++) {
    const row = rows[i];
    row[0] += shift;
    if (!accept(row[0])) return null;
    for (let j = 1; j < row.length && i + j < s.length; j++) {
      const factor = row[j] / row[0];
      for (let l = j; l < row.length; l++) rows[i + j][l - j] -= factor * row[l];
      s[i + j] -= factor * s[i];
    }
  }
  for (let i = s.length - 1; i >= 0; i--) {
    for (let j = 1; j < rows[i].length && i + j < s.length; j++) s[i] -= rows[i][j] * s[i + j];
    s[i] /= rows[i][0];
  }
  return s;
}

/** @type {(flat: number[], size: number) => number[][]} */
const pointsOf = (flat, size) => {
  const points = [];
  for (let at = 0; at < flat.length; at += size) points.push(flat.slice(at, at + size));
  return points;
};

/**
 * Return how far along `heading`, in powers of ten, the field `u` at `x` changes by at most its size.
 * @param {Landscape} land
 * @param {number[]} x
 * @param {number[]} u
 * @param {number[]} heading
 */
function steadyLength(land, x, u, heading = u) {
  let length = 1;
  for (; length < 1e12; length *= 10) {
    const point = along(x, (10 * length) / norm(heading), heading);
    if (!Number.isFinite(land.value(point))) break;
    if (!(norm(along(land.field(point), -1, u)) <= 1.1 * norm(u))) break;
  }
  return length;
}

/**
 * Return the states `x` after one Newton step, or null if no step lowers the cost.
 * @param {Landscape} land
 * @param {number[]} start
 * @param {number} weight
 * @param {number[]} x All states after the start, end to end.
 */
function improve(land, start, weight, x, damped = true) {
  const { size } = land;
  const movesOf = (/** @type {number[]} */ y) => along(y, -1, start.concat(y));
  const cost = (/** @type {number[]} */ y) =>
    pointsOf(y, size).reduce((sum, p) => sum + land.value(p), (weight / 2) * norm(movesOf(y)) ** 2);
  const moves = movesOf(x).concat(start.map(() => 0));
  const [downhill, band] = /** @type {[number[], number[][]]} */ ([[], []]);
  let curvature = 0;
  for (const point of pointsOf(x, size)) {
    const [u, jacobian] = [land.field(point), land.jacobian(point)];
    curvature = Math.max(curvature, largest(jacobian));
    for (let i = 0; i < size; i++) {
      const at = band.length;
      const row = [(at + size < x.length ? 2 * weight : weight) - jacobian[i * size + i]];
      for (let j = i + 1; j < i + size; j++) row.push(j < size ? -jacobian[i * size + j] : 0);
      row.push(-weight);
      band.push(row);
      downhill.push(u[i] - weight * (moves[at] - moves[at + size]));
    }
  }
  if (!damped) {
    const step = solveBanded(band, 0, downhill, Boolean);
    return step && along(x, 1, step);
  }

  let direction = solveBanded(band, 0, downhill, (pivot) => pivot > 0);
  let shift = direction ? 0 : 1e-3 * curvature || norm(downhill) / steadyLength(land, x, downhill);
  for (let trial = 1; !direction && trial < SHIFTS; trial++, shift *= 4) {
    direction = solveBanded(band, shift, downhill, (pivot) => pivot > 0);
  }
  if (!direction) return null;
  const value = cost(x);
  const terms = band.reduce((sum, row, i) => sum + Math.abs(row[0]) * x[i] ** 2, Math.abs(value));
  const gain = ARMIJO * dot(downhill, direction);
  for (let trial = 0, length = 1; trial <= HALVINGS; trial++) {
    const next = along(x, length, direction);
    const there = cost(next);
    if (Number.isFinite(there) && there <= value + ROUNDING * terms - length * gain) return next;
    length /= 2;
    if (!trial && !weight && largest(direction) > 20) {
      const steady = steadyLength(land, x, downhill, direction);
      length = Math.min(length, (10 * steady) / largest(direction));
    }
  }
  return null;
}

/**
 * Return the optimal path, from zero controls.
 * @param {Landscape} land
 * @param {number[]} start
 * @param {number[]} options
 */
export function planPath(land, start, [weight, horizon]) {
  let x = Array.from({ length: horizon + 1 }, () => start).flat();
  for (let iteration = 0; iteration < ITERATIONS; iteration++) {
    const next = improve(land, start, weight, x);
    if (!next) break;
    const change = largest(along(next, -1, x));
    x = next;
    if (change <= 1e-10 * largest(x)) break;
  }
  return [start, ...pointsOf(x, land.size)];
}

/**
 * Return the path after some forward-backward sweeps, or the last one that was finite.
 * @param {Landscape} land
 * @param {number[]} start
 * @param {number[]} options
 */
export function sweepPath(land, start, [weight, horizon, step, sweeps]) {
  // Each variable has one array along the path, without the start.
  const filled = (/** @type {number} */ value) => new Float64Array(horizon + 1).fill(value);
  const gradient = batched(land.gradient, land.setting, horizon + 1);
  const moves = start.map(() => filled(0));
  let [states, next] = [start.map(filled), start.map(filled)];
  for (let sweep = 0; sweep < sweeps; sweep++) {
    const slopes = gradient(states);
    for (let i = 0; i < start.length; i++) {
      const move = moves[i];
      for (let k = horizon, pull = 0; k >= 0; k--) {
        pull += land.signs[i] * slopes[i][k];
        move[k] -= step * (weight * move[k] - pull);
      }
      for (let k = 0, x = start[i]; k <= horizon; k++) next[i][k] = x += move[k];
    }
    if (!(norm(next.map((path) => path[horizon])) < 1e100)) break;
    [states, next] = [next, states];
  }
  return [start, ...Array.from(states[0], (_, k) => states.map((path) => path[k]))];
}

/** @type {(land: Landscape, options: number[], hasHessian?: boolean) => Stepper} */
export const newtonStepper = (land, [damped], hasHessian) => ({
  begin: () => [],
  advance(state) {
    const x = improve(land, state.x, 0, state.x, Boolean(damped));
    return x && { x, gradients: hasHessian ? 1 : 1 + land.size, memory: [] };
  },
});

/** It reports no gradient count, since that would measure the inner solver and not the method.
 * @type {(land: Landscape, options: number[]) => Stepper} */
export const proximalStepper = (land, [step]) => ({
  begin: () => [],
  advance: ({ x }) => ({ x: planPath(land, x, [1 / step, 0])[1], gradients: NaN, memory: [] }),
});
