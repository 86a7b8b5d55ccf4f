// Deno stops a program to ask for a permission that it was not given, or throws. What recording can do without is
// therefore only tried where it is granted already.

type Permission =
  | { name: 'env'; variable: string }
  | { name: 'sys'; kind: string }
  | { name: 'read'; path: string }
  | { name: 'run' }

interface WithDeno {
  Deno?: { permissions?: { querySync(permission: Permission): { state: string } } }
}

/** Always true outside Deno. */
export function isGranted(permission: Permission): boolean {
  return ((globalThis as WithDeno).Deno?.permissions?.querySync(permission).state ?? 'granted') === 'granted'
}

/** An environment variable. One that may not be read counts as not set. */
export function optionalVariable(variable: string): string | undefined {
  return isGranted({ name: 'env', variable }) ? process.env[variable] : undefined
}
