import fc from 'fast-check'
import { expect, test } from 'vitest'
import { Polynomials, PRIME } from '../../lib/sketches/polynomials.js'

test('the polynomials agree with BigInt arithmetic', () => {
  const element = fc.integer({ min: 0, max: PRIME - 1 })
  const property = fc.property(
    element,
    fc.array(element, { minLength: 4, maxLength: 4 }),
    (x, terms) => {
      const polynomials = new Polynomials(0, 1)
      polynomials.coefficients.set(terms)
      polynomials.setArgument(x)
      const value = terms.reduceRight((sum, term) => sum * BigInt(x) + BigInt(term), 0n)
      expect(polynomials.value(0)).toBe(Number(value % BigInt(PRIME)))
    },
  )
  const extremes = [
    [PRIME - 1, Array(4).fill(PRIME - 1)],
    [1, [PRIME - 1, 1, 0, 0]],
  ]
  fc.assert(property, { numRuns: 3000, examples: extremes })
})
