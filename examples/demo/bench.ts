import semver from 'semver'
import { Bench } from 'tinybench'

const ranges: string[] = ['^1.2.3', '>=1.0.0 <2.0.0', '1.x || >=2.5.0 || 5.0.0 - 7.2.3', '~1.4.0']
const versions: string[] = Array.from({ length: 30 }, (_, i) => `${i % 4}.${(i * 7) % 11}.${i}`)

const bench: Bench = new Bench()
  .add('satisfies', () => ranges.filter((range) => semver.satisfies('1.4.2', range)))
  .add('sort', () => semver.sort([...versions]))
await bench.run()
console.table(bench.table())
