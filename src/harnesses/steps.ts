import { isThenable } from '../runtime/thenables.js'

/** Work that yields whatever may have to be awaited, so that `run` and `runSync` share one implementation. */
export type Steps<Result = void> = Generator<unknown, Result, unknown>

export function driveSync<Result>(steps: Steps<Result>): Result {
  let step = steps.next()
  while (!step.done) {
    const refusal = isThenable(step.value) && new Error('tasks and hooks must be sync when using runSync()')
    step = refusal ? steps.throw(refusal) : steps.next(step.value)
  }
  return step.value
}

export async function driveAsync<Result>(steps: Steps<Result>): Promise<Result> {
  let step = steps.next()
  while (!step.done) {
    let value: unknown
    try {
      value = await step.value
    } catch (error) {
      step = steps.throw(error)
      continue
    }
    step = steps.next(value)
  }
  return step.value
}
