import { expect, test } from 'vitest'
import { formatChange, formatTime } from '../../src/text/units.js'

test.each([
  [0, '0 ns'],
  [4.567, '4.57 ns'],
  [999.7, '1.00 µs'],
  [22_537, '22.5 µs'],
  [90e9, '1.50 min'],
  [null, '-'],
])('%s ns reads %s', (value, text) => {
  expect(formatTime(value)).toBe(text)
})

test.each([
  [1.123, '+12.3%'],
  [0.9999, '0.0%'],
  [0.5, '-50.0%'],
  [3, '+200%'],
])('the ratio %d reads %s', (ratio, text) => {
  expect(formatChange(ratio)).toBe(text)
})
