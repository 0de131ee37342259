import { multiplyAdd } from './vectors'

/** The same polynomial as in geometry/sphere.ts. */
export function sinAtLeast(x: v128): v128 {
  const s = f64x2.mul(x, x)
  let sum = multiplyAdd(s, f64x2.splat(1.0 / 362880), f64x2.splat(-1.0 / 5040))
  sum = multiplyAdd(s, sum, f64x2.splat(1.0 / 120))
  sum = multiplyAdd(s, sum, f64x2.splat(-1.0 / 6))
  return f64x2.mul(x, multiplyAdd(s, sum, f64x2.splat(1)))
}

/** From 0 at 180° west to 1 at 180° east. */
export function longitudeInTurns(degrees: v128): v128 {
  return f64x2.mul(f64x2.add(degrees, f64x2.splat(180)), f64x2.splat(1.0 / 360))
}
