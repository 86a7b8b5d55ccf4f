/** A function, or a part of the runtime such as garbage collection, in which a benchmark's time changed. */
export interface Cause {
  function: string
  /** Relative, with forward slashes. Null for a part of the runtime. */
  file: string | null
  line: number | null
  /** Nanoseconds a call of the benchmark: the head's less the base's. */
  change: number
}

/** A function at one place in the call tree of both sides. */
export interface CallNode extends Omit<Cause, 'change'> {
  /** Nanoseconds a call of the benchmark, in this function and all that it calls. */
  base: number
  head: number
  /** Whether its text differs between the sides. */
  edited: boolean
  children: CallNode[]
}

export type FunctionLocation = Omit<Cause, 'change'>

/** A cause, with what else there is to say of it. */
export interface DescribedCause extends Cause {
  /** Absent where its text is the same on both sides. */
  edit?: 'edited' | 'new' | 'removed'
  /** Set where most of the change is in what it calls: that function, or null for several. */
  within?: FunctionLocation | null
}

/** What the two profiles of one benchmark show. */
export interface ProfileComparison {
  /** Its root stands for one call of the benchmark. */
  tree: CallNode
  /** The benchmark's causes, in their order. */
  causes?: DescribedCause[]
  /** The edited functions that ran, the busiest first. */
  edits?: FunctionLocation[]
  /** Whether V8 inlined as usual, so that a function's time may have that of its callees in it. */
  inlining?: boolean
}
