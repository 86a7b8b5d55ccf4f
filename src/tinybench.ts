export * from 'tinybench'
export { Bench, type BenchOptions } from './harnesses/tinybench/bench.js'
export { createTimerManager, type TaskTimer } from './harnesses/tinybench/timer-manager.js'
