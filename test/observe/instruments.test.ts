import { once } from 'node:events'
import { join } from 'node:path'
import { Worker } from 'node:worker_threads'
import { describe, expect, test } from 'vitest'
import {
  attachRecorder,
  createFileWriter,
  createRawRecorder,
  createSynchronizedRecorder,
  summarize,
} from '../../src/index.js'
import {
  createExporter,
  createPassport,
  createPhaseHandler,
  createProfiler,
  withExporter,
  withSpan,
} from '../../src/observe.js'
import { Bench } from '../../src/tinybench.js'
import { BUILT, fakeClock, perfrec, range, tempDir, writeFiles } from '../support/index.js'
import { project } from '../support/project.js'

describe('passport', () => {
  test('gives the time from the first state to the first other after it, and prints its timeline', () => {
    const clock = fakeClock()
    const passport = createPassport('new', { clock })
    for (const [ms, state] of [
      [0.068, 'got'],
      [1, 'sent'],
      [2, 'sent'],
      [3000, 'got'],
    ]) {
      clock.advance(ms)
      passport.stamp(state)
    }
    const between = [
      ['sent', 'got'],
      ['sent', 'sent'],
      ['got', 'new'],
      ['lost', 'got'],
    ].map(([from, to]) => passport.timeBetween(from, to))
    expect(between).toEqual([expect.closeTo(3002), expect.closeTo(2), undefined, undefined])
    expect(String(passport).split('\n').slice(0, 2)).toEqual([
      '2026-01-01T00:00:00.000Z  new',
      '                +68.0 µs  got',
    ])
  })

  test('takes stamps from worker threads, on one time base', async () => {
    const passport = createPassport('new')
    const source = `import { attachPassport } from '${BUILT.replace('index.js', 'observe.js')}'
      import { workerData } from 'node:worker_threads'
      const passport = attachPassport(workerData)
      for (let i = 0; i < 5000; i++) passport.stamp('wörk')`
    const url = new URL(`data:text/javascript,${encodeURIComponent(source)}`)
    await Promise.all(range(3).map(() => once(new Worker(url, { workerData: passport.share() }), 'exit')))
    passport.stamp('done')
    const states = passport.stamps().map(({ state }) => state)
    expect(states).toEqual(['new', ...range(15_000).map(() => 'wörk'), 'done'])
    for (const _ of range(60_000)) passport.stamp('more')
    expect(String(passport)).toMatch(/9466 more stamps found no room$/)
  })
})

describe('profiler', () => {
  test('prints nested sections, and exports overlapping ones on tracks of their own', () => {
    const clock = fakeClock()
    const profiler = createProfiler({ clock })
    const outer = profiler.enter('outer')
    {
      using _ = profiler.enter({ toString: () => 'inner' })
      clock.advance(2)
    }
    const late = profiler.enter('late')
    clock.advance(1)
    expect([outer.exit(), outer.exit()]).toEqual([3, 3])
    clock.advance(1)
    late.exit()
    const profile = profiler.profile()
    profiler.clear()
    expect(String(profile).split('\n').slice(1)).toEqual([
      '     +0 ns   3.00 ms  outer',
      '     +0 ns   2.00 ms    inner',
      '  +2.00 ms   2.00 ms  late',
    ])
    expect(
      JSON.parse(profile.toChromeTrace()).traceEvents.map(({ name, ph, ts, dur, tid }) => [
        name,
        ph,
        ts,
        dur,
        tid,
      ]),
    ).toEqual([
      ['outer', 'X', 0, 3000, 1],
      ['inner', 'X', 0, 2000, 1],
      ['late', 'X', 2000, 2000, 2],
    ])
    expect(profiler.profile().events).toEqual([])
  })

  test('keeps nothing when disabled, and counts what is past its limit', () => {
    const profiles = [{ enabled: false }, { limit: 1 }].map((options) => {
      const profiler = createProfiler(options)
      for (const _ of range(3)) profiler.enter('x').exit()
      return profiler.profile()
    })
    expect(profiles.map(({ events, dropped }) => [events.length, dropped])).toEqual([
      [0, 0],
      [1, 2],
    ])
  })
})

describe('phases', () => {
  function recordCheckout(path, queryMs) {
    const clock = fakeClock()
    const file = createFileWriter(path, { name: 'checkout', metadata: { perfrec: { process: path } } })
    const recorder = createRawRecorder(file, { clock })
    const handler = createPhaseHandler(recorder)
    const profiler = createProfiler({ clock, handler })
    const work = () => {
      const passport = createPassport('queued', { clock, handler })
      clock.advance(10)
      passport.stamp('served')
      withSpan('handle', () => {
        withSpan('query', () => clock.advance(queryMs))
        using _ = profiler.enter('render')
        clock.advance(30)
      })
      clock.advance(20)
    }
    withExporter(createExporter(handler, { clock }), () => {
      for (const _ of range(30)) {
        work()
        recorder.measure(work)
      }
    })
    recorder.endTest()
    file.close()
    return path
  }

  test('are the own time of spans, stages and sections inside iterations', async () => {
    const path = recordCheckout(join(tempDir(), 'x.ftdc'), 40)
    const [{ phases }] = (await summarize(path)).benchmarks
    expect(phases.map(({ name, count, share }) => [name, count, share])).toEqual([
      ['query', 30, 0.4],
      ['render', 30, 0.3],
      ['queued', 30, 0.1],
      ['handle', 30, 0],
    ])
    expect(perfrec(['summary', path]).stdout).toMatch(
      /query +40.0% +40.0 ms +30\n[\s\S]*\(in no phase\) +20.0%/,
    )
  })

  test('compare names the one that moved', () => {
    const side = (ms) => {
      const folder = tempDir()
      for (const i of range(6)) recordCheckout(join(folder, `${i}.ftdc`), ms + i / 1000)
      return folder
    }
    expect(perfrec(['compare', side(40), side(52)]).stdout).toContain(
      'checkout +12.0%: query +30.0%, the rest unchanged',
    )
  })

  test('come from forks, threads and drop-in tasks', async () => {
    const out = tempDir()
    const clock = fakeClock()
    const section = (handler) => {
      using _ = createProfiler({ clock, handler }).enter('part')
      clock.advance(1)
    }
    const file = createFileWriter(join(out, 'shared.ftdc'))
    const owner = createSynchronizedRecorder(createRawRecorder(file))
    for (const recorder of [owner.fork(), attachRecorder(owner.share())]) {
      const handler = createPhaseHandler(recorder)
      recorder.beginIteration()
      section(handler)
      recorder.endIteration()
      recorder.endTest()
    }
    owner.endTest()
    new Bench({ out, time: 0, iterations: 5, warmupTime: 0 })
      .add('task', () => section(createPhaseHandler()))
      .runSync()
    expect((await summarize(out)).benchmarks.map(({ phases }) => phases[0].duration)).toEqual([2e6, 5e6])
  })

  test('come from tasks in lockstep', () => {
    const source = (
      ms,
    ) => `import { Bench } from 'tinybench'; import { createPhaseHandler } from 'perfrec/observe'
      const handler = createPhaseHandler()
      await new Bench().add('x', () => { handler({ kind: 'end', name: 'query', selfDuration: ${ms} }); return { overriddenDuration: 1 + ${ms} } }).run()`
    const { spawn, cwd } = project({ 'b.js': source(2) })
    writeFiles(cwd, { 'old/b.js': source(1) })
    expect(spawn(['b.js', '--against', 'old', '--format', 'table']).stdout).toContain(
      'x +50.0%: query +100%, the rest unchanged',
    )
  })
})
