/** The rate at which each call of the function does one piece of work. */
export const PIECE = 100_000

/** One piece of each kind of work. It goes into the function's own text. */
export const KINDS: Record<string, string> = {
  arithmetic: 'for (let $i = 0; $i < 40; $i++) $state = (Math.imul($state, 31) + $i) & 0xffff',
  'built-in': '$state = JSON.stringify([$state, $text]).toUpperCase().length',
  regex: '$state += /(\\w+)\\s(\\w+)@\\d/.test($text) ? 1 : 0',
  garbage: '$kept[$state++ & 1023] = [{ at: $state }, new Array(24), [$text, $state]]',
  callbacks:
    '$state = $numbers.map(($n) => $n + $state).filter(($n) => $n & 1).reduce(($a, $n) => $a ^ $n, 0) & 255',
  strings: "let $s = ''; for (let $i = 0; $i < 12; $i++) $s += $text; $state = $s.length",
  shapes: 'for (let $i = 0; $i < 12; $i++) $state ^= $shapes[$i].value',
  // The whole workload once more, so that the cost lies in many functions that did not change.
  calls: '$inside = true; try { unit(0) } finally { $inside = false }',
}

export const VARIABLES: string = `var $owed = 0, $state = 1, $inside = false, $kept = new Array(1024),
  $numbers = [3, 1, 4, 1, 5, 9, 2, 6], $text = 'the quick brown fox';
var $shapes = Array.from({ length: 12 }, (_, i) => ({ ['key' + i]: 0, value: i }));
export const setRate = (rate) => { $rate = rate };`
