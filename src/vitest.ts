export { perfrec, type VitestOptions } from './runner/vitest/plugin.js'
