// The sentences for why a benchmark was not the same code.
import type { Difference } from '../../analysis/findings/difference.js'

export function differenceText(difference: Difference): string {
  switch (difference.kind) {
    case 'edit': {
      const place = `${difference.name} (${difference.file})`
      if (difference.when === 'timed') return `it runs the edited ${place}`
      if (difference.when === 'before') return `the edited ${place} runs before its timed calls`
      if (difference.when === 'reachable') return `it can reach the edited ${place}`
      return `it shares data with an earlier task, which runs the edited ${place}`
    }
    case 'outside':
      return `${difference.file} differs outside its functions`
    case 'loads':
      return `only one side loads ${difference.file}`
    case 'reads':
      return `it reads ${difference.file}, which differs`
    case 'wiring':
      return `the sides run different functions of ${difference.file}`
    case 'names':
      return `it may load or read ${difference.file}, which differs`
    case 'extra':
      return `its code names ${difference.name}, which only one side has`
    case 'untraced':
      return `it uses ${difference.what}, which cannot be traced`
    case 'data':
      return "the sides differ in Node's flags, the harness's settings, a missing module or a function that is read as text"
    case 'variables':
      return 'the sides set different environment variables'
    case 'native':
      return 'it loads native code, which may read a file that differs'
    case 'check':
      return 'the sides differed in a short check'
    case 'paths':
      return `the sides differed in a short check; they ran the same functions, in folders whose paths have ${difference.base} and ${difference.head} characters, which can be the cause`
    case 'unwatched':
      return 'it could not be traced'
  }
}
