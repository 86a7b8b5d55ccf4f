/// <reference lib="esnext.disposable" preserve="true" />
export { setDefaultExporter, withExporter } from './observe/context.js'
export { createEventLog, type EventLog } from './observe/debug/event-log.js'
export { renderEventsPage } from './observe/debug/events-page.js'
export { createDebugHandler, type DebugHandlerOptions } from './observe/debug/handler.js'
export { renderRequestsPage } from './observe/debug/requests-page.js'
export { currentTrace, startTrace, type Trace, type TraceOptions } from './observe/debug/trace.js'
export type { Event, Handler, Labels } from './observe/event.js'
export { createExporter, type Exporter, type ExporterOptions } from './observe/exporter.js'
export { createFtdcHandler } from './observe/handlers/ftdc.js'
export { createJsonHandler, createLogfmtHandler } from './observe/handlers/lines.js'
export { createMemoryHandler } from './observe/handlers/memory.js'
export { createOpenTelemetryHandler } from './observe/handlers/opentelemetry.js'
export { createPhaseHandler } from './observe/handlers/phases.js'
export { annotate, emit, log, logError } from './observe/logs.js'
export {
  createCounter,
  createDurationDistribution,
  createGauge,
  createIntDistribution,
  type Instrument,
} from './observe/metrics.js'
export { attachPassport, createPassport, type Passport } from './observe/passport.js'
export { createPinoDestination } from './observe/pino.js'
export type { Profile } from './observe/profile.js'
export { createProfiler, type Profiler, type Section } from './observe/profiler.js'
export type { PassportHandle } from './observe/shared-stamps.js'
export { registerHelper } from './observe/source.js'
export { type Span, startSpan, withSpan } from './observe/spans.js'
