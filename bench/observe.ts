import { getHeapStatistics } from 'node:v8'
import { context } from '@opentelemetry/api'
import { AsyncLocalStorageContextManager } from '@opentelemetry/context-async-hooks'
import { BasicTracerProvider, BatchSpanProcessor, type SpanExporter } from '@opentelemetry/sdk-trace-base'
import { createFileWriter } from 'perfrec'
import * as observe from 'perfrec/observe'
import { type Case, compareCases } from './cases.js'
import { SCRATCH } from './workload.js'

const { log, startSpan, withSpan } = observe
const CALLS = 2_000_000
const SPANS = 100_000
const counter = observe.createCounter('requests')
const disabled = observe.createProfiler({ enabled: false })
const nothing = (): void => {}

/** Each loop is a function of its own, so that none is compiled for another's call. */
function calls(name: string, target: number | undefined, loop: () => void, allocation = false): Case {
  return {
    name,
    target,
    units: CALLS,
    run(): string | undefined {
      const before = getHeapStatistics().used_heap_size
      loop()
      return allocation
        ? `${(Math.abs(getHeapStatistics().used_heap_size - before) / CALLS).toFixed(3)} bytes a call`
        : undefined
    },
  }
}

const CLOCK = calls('one performance.now() call', undefined, () => {
  for (let i = 0; i < CALLS; i++) performance.now()
})

// biome-ignore format: a table
const IDLE: Case[] = [
  calls('log, with labels', 0.1, () => { for (let i = 0; i < CALLS; i++) log('x', { i }) }, true),
  calls('startSpan and end', 0.1, () => { for (let i = 0; i < CALLS; i++) startSpan('x').end() }, true),
  calls('withSpan', 0.1, () => { for (let i = 0; i < CALLS; i++) withSpan('x', nothing) }, true),
  calls('counter', 0.1, () => { for (let i = 0; i < CALLS; i++) counter.record(i) }, true),
  calls('disabled profiler', 0.1, () => { for (let i = 0; i < CALLS; i++) disabled.enter('x').exit() }, true),
]

await compareCases('With no exporter', [CLOCK, ...IDLE])
observe.setDefaultExporter(observe.createExporter(nothing, { logs: false, spans: false, metrics: false }))
await compareCases('With those kinds turned off', [CLOCK, ...IDLE])

function stamps(each: number): void {
  for (let i = 0; i < CALLS; i += each) {
    const passport = observe.createPassport('new')
    for (let j = 1; j < each; j++) passport.stamp('next')
  }
}

await compareCases('A stamp, with its share of creating the passport', [
  CLOCK,
  calls('10 to a passport', 1.5, () => stamps(10)),
  calls('10,000 to a passport', 1.5, () => stamps(10_000)),
])

context.setGlobalContextManager(new AsyncLocalStorageContextManager().enable())
const discard: SpanExporter = { export: (_, done) => done({ code: 0 }), shutdown: async () => {} }

await compareCases('A span that is current while it runs', [
  {
    name: 'OpenTelemetry SDK, batched and discarded',
    units: SPANS,
    async run(): Promise<undefined> {
      const provider = new BasicTracerProvider({ spanProcessors: [new BatchSpanProcessor(discard)] })
      const tracer = provider.getTracer('bench')
      for (let i = 1; i <= SPANS; i++) {
        tracer.startActiveSpan('query', (span) => span.end())
        // Its queue would otherwise overflow, and drop spans for free.
        if (i % 1000 === 0) await provider.forceFlush()
      }
      await provider.shutdown()
    },
  },
  {
    name: 'perfrec, to an FTDC file',
    units: SPANS,
    target: 0.5,
    run(): string {
      const file = createFileWriter(`${SCRATCH}/spans.ftdc`)
      observe.setDefaultExporter(observe.createExporter(observe.createFtdcHandler(file)))
      for (let i = 0; i < SPANS; i++) withSpan('query', nothing)
      file.close()
      return `${(file.info.bytes / SPANS).toFixed(2)} bytes a span`
    },
  },
])
