export { perfrec, type VitestOptions } from './harnesses/vitest/plugin/plugin.js'
