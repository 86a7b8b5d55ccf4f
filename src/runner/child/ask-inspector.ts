import type { Session } from 'node:inspector'

/** A session in the same thread answers at once. */
export function askInspector<Answer>(session: Session, method: string, params?: object): Answer {
  let answer: unknown
  session.post(method, params, (_, result) => {
    answer = result
  })
  return answer as Answer
}
