/** The inverse of a symmetric, positive definite matrix, by Cholesky's method. Reads the lower triangle, row by row. */
export function invert(matrix: Float64Array, size: number): Float64Array {
  const lower = new Float64Array(size * size);
  for (let row = 0; row < size; row++) {
    for (let column = 0; column <= row; column++) {
      const rest = matrix[row * size + column] - dot(lower, row * size, lower, column * size, column);
      // Rounding can leave nothing of a column that others explain in full.
      lower[row * size + column] =
        column < row
          ? rest / lower[column * size + column]
          : Math.sqrt(Math.max(rest, 1e-12 * matrix[row * size + row]));
    }
  }
  // The transpose of the factor's inverse, so that every sum below runs along rows.
  const upper = new Float64Array(size * size);
  for (let row = 0; row < size; row++) {
    for (let column = row; column < size; column++) {
      const sum = dot(lower, column * size + row, upper, row * size + row, column - row);
      upper[row * size + column] = (Number(column === row) - sum) / lower[column * size + column];
    }
  }
  const inverse = lower;
  for (let row = 0; row < size; row++) {
    for (let column = 0; column <= row; column++) {
      const sum = dot(upper, row * size + row, upper, column * size + row, size - row);
      inverse[row * size + column] = inverse[column * size + row] = sum;
    }
  }
  return inverse;
}

export function multiply(matrix: Float64Array, vector: Float64Array): Float64Array {
  return vector.map((_, row) => dot(matrix, row * vector.length, vector, 0, vector.length));
}

export function dot(a: Float64Array, fromA: number, b: Float64Array, fromB: number, length: number): number {
  let sum = 0;
  for (let at = 0; at < length; at++) sum += a[fromA + at] * b[fromB + at];
  return sum;
}
