export * from 'tinybench'
export { Bench, type BenchOptions } from './runner/tinybench/bench.js'
export { createTimerManager, type TaskTimer } from './runner/tinybench/timer-manager.js'
