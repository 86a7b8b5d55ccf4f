import { inspect } from 'node:util'
import { NS_PER_MS } from '../../runtime/duration.js'
import { type Host, type Stated, stating } from '../host.js'
import { benchmarkName } from '../names.js'
import { driveAsync } from '../steps.js'
import { BLOCKS } from './hooks.js'
import { type Arguments, handoverOf, type UserFunction } from './subject.js'

/** mitata 1's class for a benchmark. Its name may be changed until it runs. */
interface Trial {
  f: UserFunction
  _name: string
  run(...args: unknown[]): Promise<unknown>
}

/** The exports of any of mitata's files. */
interface Exports extends Partial<Record<(typeof BLOCKS)[number], (body: () => unknown) => unknown>> {
  /** Before 0.1.12 there is none, and every function is simply called. */
  kind?: unknown
  B?: { prototype: Trial }
  bench?(name: string | UserFunction, fn?: UserFunction): Trial | undefined
  baseline?: Exports['bench']
  group?(name: unknown, body?: () => unknown): unknown
  run?(options?: object): Promise<unknown>
  measure?(fn: UserFunction, options?: Arguments): Promise<unknown>
  sync?(time: number, fn: UserFunction): Promise<unknown>
  async?: Exports['sync']
}

/** A group or another block, or what lies outside all. A block without a name has an empty `title`. */
interface Block {
  title: string
}

interface Added {
  fn: UserFunction
  /** From the outermost on. */
  groups: Block[]
  name: string
}

/** Lets mitata list, order and print its benchmarks, and takes the place of the function that times one. */
export class Trials {
  private readonly host: Host
  /** By the copy that mitata was given, since one function may be added under several names. */
  private readonly added: WeakMap<UserFunction, Added> = new WeakMap()
  private readonly groups: Block[] = [{ title: '' }]
  /** Those added since the last `run`. */
  private waiting: Added[] = []
  private running = 0

  constructor(host: Host) {
    this.host = host
    process.on('exit', () => {
      for (const { groups, name } of this.waiting) host.skip(benchmarkName(pathOf(groups), name), 'never-run')
    })
  }

  wrap(real: Exports): Exports {
    const { B, bench, baseline, group, run } = real
    if (run === undefined) {
      const old: Exports['sync'] = (_, fn) => this.measure(fn, { plain: true })
      const measure: Exports['measure'] = (fn, options) =>
        this.measure(fn, real.kind ? options : { plain: true })
      return { measure, sync: old, async: old }
    }
    if (B !== undefined) this.followNames(B.prototype)
    const blocks = BLOCKS.map((kind) => [
      kind,
      (body: () => unknown) => this.within('', () => real[kind]?.(body)),
    ])
    return {
      ...Object.fromEntries(blocks),
      bench: bench && this.adding(bench),
      baseline: baseline && this.adding(baseline),
      group: group && ((name, body) => this.within(titleOf(name), () => group(name, body))),
      run: (options) => {
        this.waiting = []
        this.groups[0] = { title: '' }
        this.running++
        return run(options).finally(() => this.running--)
      },
    }
  }

  private adding(add: NonNullable<Exports['bench']>): Exports['bench'] {
    return (first, second) => {
      const [name, fn] = typeof first === 'function' ? [first.name || 'anonymous', first] : [first, second]
      if (typeof fn !== 'function') return add(first, second)
      return add(name, this.register(name, fn))
    }
  }

  private register(name: string, fn: UserFunction): UserFunction {
    const added = { fn, groups: [...this.groups], name }
    const copy = fn.bind(undefined)
    this.added.set(copy, added)
    this.waiting.push(added)
    return copy
  }

  private followNames(prototype: Trial): void {
    const { run } = prototype
    const trials = this
    prototype.run = function (...args) {
      if (!trials.added.has(this.f)) this.f = trials.register(this._name, this.f)
      ;(trials.added.get(this.f) as Added).name = this._name
      return run.apply(this, args)
    }
  }

  private within(title: string, define: () => unknown): unknown {
    const leave = (): void => void this.groups.pop()
    this.groups.push({ title })
    const result = define()
    return result instanceof Promise ? result.finally(leave) : leave()
  }

  private async measure(given: UserFunction, options: Arguments = {}): Promise<object> {
    const added = this.added.get(given)
    // `run` first times some empty functions of its own.
    if (added === undefined && this.running > 0) return statsOf(1e-7)
    const { fn = given, groups = [], name = given.name || 'anonymous' } = added ?? {}
    this.waiting = this.waiting.filter((other) => other !== added)
    const args = Object.entries(options.args ?? {})
    const filled = args.reduce(
      (text, [key, value]) => text.replaceAll(`$${key}`, value as string),
      String(name),
    )
    // The lengths of an added benchmark are mitata's own.
    const handover = stating(handoverOf(fn, options), statedBy(added ? {} : options))
    const group = {
      holder: groups.at(-1) ?? this,
      name: pathOf(groups),
      args: args.map(([key, value]) => `${key}=${argumentText(value)}`).join(', '),
    }
    const outcome = await driveAsync(this.host.offer(benchmarkName(group.name, filled), handover, group))
    if ('error' in outcome) throw outcome.error
    return statsOf(outcome.ms)
  }
}

function statedBy({
  warmup_samples: warmup,
  min_samples: least,
  max_samples: most,
  min_cpu_time: ns,
}: Arguments): Stated {
  const isCounted = least !== undefined && least === most
  return {
    warmup: warmup === undefined ? {} : { calls: warmup, ms: 0 },
    run: { calls: least, ms: isCounted ? 0 : ns && ns / NS_PER_MS },
  }
}

/** A group of mitata 0.1 may be given as `{ name }`, and is named after its function where it has only that. */
function titleOf(name: unknown): string {
  return typeof name === 'string' ? name : typeof name === 'object' ? ((name as Added).name ?? '') : ''
}

function pathOf(groups: Block[]): string {
  return groups.flatMap(({ title }) => title || []).join(' > ')
}

/** An argument in a few words, without calling the script's own code. */
function argumentText(value: unknown): string {
  const limits = { depth: 1, maxArrayLength: 3, maxStringLength: 40 }
  return inspect(value, { ...limits, breakLength: Infinity, compact: true, customInspect: false })
}

/** A result in the shapes of all versions. Some take it from `stats`. */
function statsOf(ms: number): object {
  const ns = 1e6 * ms
  const [min, max] = [0.99 * ns, 1.01 * ns]
  const percentiles = Object.fromEntries([25, 50, 75, 99, 995, 999].map((at) => [`p${at}`, ns]))
  const stats = {
    kind: 'fn',
    debug: '',
    n: 3,
    ticks: 3,
    samples: [min, ns, max],
    min,
    max,
    avg: ns,
    ...percentiles,
  }
  const heap = { min: 0, max: 0, avg: 0, total: 0 }
  return { ...stats, heap, stats }
}
