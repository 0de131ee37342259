import { expect } from 'vitest'

export function expectBracket({ lower, estimate, upper }, optimum) {
  expect(lower).toBeLessThanOrEqual(Math.min(optimum, estimate))
  expect(upper).toBeGreaterThanOrEqual(Math.max(optimum, estimate))
}
