// Decides whether the two sides' servers may be alive together and take turns, and says why where they may not.
import { median } from '../../../statistics/descriptive.js'
import { listed } from '../../../text/lists.js'
import { sharedBy } from '../../discovery/sharing.js'
import type { Server } from '../../programs.js'
import type { ScriptFailure } from '../../script-failure.js'
import type { Visited } from './protocol.js'

/** Whole runs of equal code are not so many times apart. */
const PLAIN_RATIO = 2

export class Lockstep {
  /**
   * How the next round runs. Sides that use one database get a short `trial` in which each is alive alone. In turns,
   * both would meet the tables of the one that started last, which hides a change such as a dropped index.
   */
  way: 'turns' | 'whole' | 'trial' = 'whole'
  private readonly servers: Server[]
  private readonly onNotice: (message: string) => void

  constructor(servers: Server[], onNotice: (message: string) => void) {
    this.servers = servers
    this.onNotice = onNotice
    if (servers.length < 2 || servers.some(({ whole }) => whole)) return
    if (servers.some(({ restless }) => restless))
      this.part("keeps working between requests, which would slow the other side's windows")
    else this.way = this.shared.length > 0 ? 'trial' : 'turns'
  }

  /** Takes what the sides did in the trial. */
  judgeTrial([one, other]: Map<string, Visited>[]): void {
    const typical = (served: Map<string, Visited>, name: string): number =>
      median(served.get(name)?.latencies ?? [])
    const ratios = [...one.keys()].map((name) => Math.log(typical(one, name) / typical(other, name)))
    if (ratios.some((ratio) => Math.abs(ratio) > Math.log(PLAIN_RATIO)))
      this.part(`uses ${listed(this.shared)} on both sides, which could hide how far they differ`)
    else this.way = 'turns'
  }

  /** Whether whole runs may mend a failure of the first round, as where both sides want one lock or port. */
  mayMend(failure: ScriptFailure): boolean {
    if (this.way !== 'turns') return false
    this.part(`${failure.message} with both sides alive`)
    return true
  }

  private get shared(): string[] {
    return sharedBy(this.servers[0], this.servers[1]).servers
  }

  private part(why: string): void {
    this.way = 'whole'
    for (const server of this.servers) server.whole = true
    this.onNotice(`${this.servers[0].path} ${why}, so whole runs will alternate`)
  }
}
