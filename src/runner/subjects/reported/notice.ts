import { figureAt } from '../../../analysis/reported.js'
import { plural } from '../../../text/units.js'
import { armOn, type Unit } from '../../arms.js'
import type { Context } from '../../context.js'

/** Shows what was read from each of the head's programs that report their own figures, and which way is better. */
export function noticeFigures(units: Unit[], { onNotice }: Pick<Context, 'onNotice'>): void {
  for (const arm of units.flatMap((unit) => armOn(unit, 'head') ?? [])) {
    if (!('figures' in arm) || arm.figures === undefined) continue
    const lines = arm.figures.map(
      ({ text, costNs, unit }, i) =>
        `${arm.benchmarks[i]}: ${text}, ${figureAt(costNs, unit).better} is better`,
    )
    onNotice(`${arm.program.path} reports ${plural(lines.length, 'figure')}:`, lines.join('\n'))
  }
}
