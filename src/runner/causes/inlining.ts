/** V8's profiler puts the time of an inlined function down to its caller, except while that makes a call. */
export const NO_INLINING: string[] = ['--no-turbo-inlining', '--no-maglev-inlining']
