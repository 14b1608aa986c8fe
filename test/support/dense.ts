// Textbook forms, written for clarity, that the fast solvers are checked against.

export const matrix = (rows, columns, entry) =>
  Array.from({ length: rows }, (_, i) => Array.from({ length: columns }, (_, j) => entry(i, j)));

export const sum = (count, term) => Array.from({ length: count }, (_, i) => term(i)).reduce((a, b) => a + b, 0);

/** Gaussian elimination with partial pivoting. */
export function solveDense(system, rhs) {
  const n = rhs.length;
  const rows = system.map((row, i) => [...row, rhs[i]]);
  for (let i = 0; i < n; i++) {
    let pivot = i;
    for (let r = i; r < n; r++) if (Math.abs(rows[r][i]) > Math.abs(rows[pivot][i])) pivot = r;
    [rows[i], rows[pivot]] = [rows[pivot], rows[i]];
    for (let r = i + 1; r < n; r++) {
      const factor = rows[r][i] / rows[i][i];
      for (let c = i; c <= n; c++) rows[r][c] -= factor * rows[i][c];
    }
  }
  const x = new Float64Array(n);
  for (let i = n - 1; i >= 0; i--) x[i] = (rows[i][n] - sum(n, (j) => rows[i][j] * x[j])) / rows[i][i];
  return x;
}

export function plainBurg(x, order) {
  let [c, f, b] = [[1], [...x.slice(1)], [...x.slice(0, -1)]];
  for (let stage = 0; stage < order; stage++) {
    const k = (-2 * sum(f.length, (i) => f[i] * b[i])) / sum(f.length, (i) => f[i] ** 2 + b[i] ** 2);
    [f, b] = [f.map((value, i) => value + k * b[i]).slice(1), b.map((value, i) => value + k * f[i]).slice(0, -1)];
    c = [...c, 0].map((value, i, all) => value + k * all.at(-1 - i));
  }
  return c;
}

export const lag = (x, shift) => sum(Math.max(0, x.length - shift), (i) => x[i] * x[i + shift]);
