/** Calls `fn`, and then `done` as soon as it has returned, thrown or settled. The outcome is passed on. */
export function callThen<Result>(fn: () => Result, done: (threw: boolean, error?: unknown) => void): Result {
  let result: Result
  try {
    result = fn()
  } catch (error) {
    done(true, error)
    throw error
  }
  if (!isThenable(result)) {
    done(false)
    return result
  }
  return Promise.resolve(result).then(
    (value) => {
      done(false)
      return value
    },
    (error: unknown) => {
      done(true, error)
      throw error
    },
  ) as Result
}

export function isThenable(value: unknown): value is PromiseLike<unknown> {
  return typeof (value as PromiseLike<unknown> | undefined)?.then === 'function'
}
