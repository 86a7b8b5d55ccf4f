/** A function, or a part of the runtime such as garbage collection. */
export interface FunctionLocation {
  function: string
  /** Relative, with forward slashes. Null for a part of the runtime. */
  file: string | null
  line: number | null
}

/** Where a benchmark's time changed. */
export interface Cause extends FunctionLocation {
  /** Nanoseconds a call of the benchmark: the head's less the base's. */
  change: number
  /** Set where most of the change is in one function that it calls, or in a regular expression. */
  within?: FunctionLocation
}

/** A function at one place in the call tree of both sides. */
export interface CallNode extends FunctionLocation {
  /** Nanoseconds a call of the benchmark, in this function and all that it calls. */
  base: number
  head: number
  /** Whether its text differs between the sides. */
  edited: boolean
  children: CallNode[]
}

/** A function that much of a benchmark's time is spent in. */
export interface TopFunction extends FunctionLocation {
  /** Nanoseconds a call of the benchmark: in the function itself, and with all that it calls. */
  self: number
  total: number
  /** The same as parts of a call, from 0 to 1. */
  selfShare: number
  totalShare: number
}

/** What one side's profile of a benchmark shows. */
export interface LoneProfile {
  /** Its root stands for one call of the benchmark. All its times are the head's. */
  tree: CallNode
  topFunctions: TopFunction[]
}

/** What profiles add to a benchmark of a summary or a comparison. */
export interface WithTopFunctions {
  /** Only after `--profile`: the functions with the most time of their own. In a comparison they are the head's. */
  topFunctions?: TopFunction[]
}

export interface WithEdits {
  /** Only where causes were looked for: the edited and new functions that ran, also in the set-up. */
  edits?: FunctionLocation[]
}

/** A cause, with what else there is to say of it. */
export interface DescribedCause extends Omit<Cause, 'within'> {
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
  /** Set where it is of the head alone. */
  alone?: true
  /** Whether V8 inlined as usual, so that a function's time may have that of its callees in it. */
  inlining?: boolean
}
