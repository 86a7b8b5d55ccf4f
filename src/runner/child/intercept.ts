type Listener = (args: unknown[], self: unknown) => void

/** Has `before` see each call of a method, or each use of a class, where the owner has it. */
export function intercept(owner: object, key: string, before: Listener): void {
  const original: unknown = Reflect.get(owner, key)
  if (typeof original !== 'function') return
  const watched = new Proxy(original, {
    apply(target, self, args): unknown {
      before(args, self)
      return Reflect.apply(target, self, args)
    },
    construct(target, args, subclass): object {
      before(args, undefined)
      return Reflect.construct(target, args, subclass)
    },
  })
  Reflect.set(owner, key, watched)
}
