// An ordinary tinybench script. The file case.json in the working directory says what it is to do.
import { readFileSync } from 'node:fs'
import { Bench } from 'tinybench'
import { WORKLOADS } from './workloads.js'

const { workload, extraUnits, rareShare } = JSON.parse(readFileSync('case.json', 'utf8'))
const { units, unit, async } = WORKLOADS[workload]
let calls = 0

/** Once in 1,000 calls, enough extra work to add `rareShare` to the mean. */
function unitsOfCall(): number {
  calls = (calls + 1) % 1000
  return units + extraUnits + (calls === 0 ? units * 1000 * rareShare : 0)
}

function work(): unknown {
  let result: unknown
  for (let i = unitsOfCall(); i > 0; i--) result = unit(i)
  return result
}

async function awaitWork(): Promise<void> {
  for (let i = unitsOfCall(); i > 0; i--) await unit(i)
}

const [{ result }] = await new Bench().add(workload, async ? awaitWork : work).run()
if (result.state === 'completed') console.log(result.latency.mean)
