import type { Chart, ChartLine, MetricExplorer } from '../html/data.js'
import { draw, erase } from './plot.js'

const MOST_LISTED = 300

type Entry = MetricExplorer['metrics'][number]

/** Brings a searchable list of metrics to life. Those that are ticked are plotted. */
export function explore(root: HTMLElement, { times, metrics }: MetricExplorer): void {
  const find = <Found extends HTMLElement>(selector: string): Found => root.querySelector(selector) as Found
  const [search, rates, constant] = ['[type=search]', '[name=rates]', '[name=constant]'].map((selector) =>
    find<HTMLInputElement>(selector),
  )
  const varies = ([, data]: Entry): boolean => typeof data === 'object' && data !== null
  const varying = metrics.filter(varies)
  const usual = varying.filter(([path]) =>
    /^serverStatus\.(opcounters\.command|connections\.current|mem\.resident)$/.test(path),
  )
  const chosen = new Set((usual.length > 0 ? usual : varying).slice(0, 3))

  function chartOf([path, data]: Entry): Chart {
    const { low, high } =
      typeof data === 'object' && data !== null
        ? data[rates.checked ? 'rates' : 'values']
        : { low: times.map(() => (rates.checked ? 0 : data)), high: undefined }
    const lines: ChartLine[] =
      high === undefined
        ? [{ label: 'value', style: 'main', values: low }]
        : [
            { label: 'highest', style: 'main', values: high },
            { label: 'lowest', style: 'faint', values: low },
          ]
    const range: [number, number] = [Math.min(...times), Math.max(...times)]
    return {
      title: path,
      xKind: 'date',
      x: times,
      unit: rates.checked ? 'rate' : 'count',
      lines,
      group: { id: `explorer ${root.dataset.explorer}`, range },
    }
  }

  function plot(): void {
    const area = find('.plots')
    for (const element of area.querySelectorAll<HTMLElement>('figure > div')) erase(element)
    area.replaceChildren()
    for (const entry of [...chosen].reverse()) {
      const figure = area.appendChild(document.createElement('figure'))
      figure.appendChild(document.createElement('figcaption')).textContent = entry[0]
      draw(figure.appendChild(document.createElement('div')), chartOf(entry))
    }
  }

  function item(entry: Entry): HTMLElement {
    const box = Object.assign(document.createElement('input'), {
      type: 'checkbox',
      checked: chosen.has(entry),
    })
    box.addEventListener('change', () => {
      if (!chosen.delete(entry)) chosen.add(entry)
      plot()
    })
    const row = document.createElement('li')
    row
      .appendChild(document.createElement('label'))
      .append(box, ` ${entry[0]}`, varies(entry) ? '' : ` = ${entry[1]}`)
    return row
  }

  function list(): void {
    const words = search.value.toLowerCase().split(/\s+/)
    const matching = metrics.filter(([path]) => words.every((word) => path.toLowerCase().includes(word)))
    const shown = constant.checked ? matching : matching.filter(varies)
    find('ul').replaceChildren(
      ...[...shown.filter((entry) => chosen.has(entry)), ...shown.filter((entry) => !chosen.has(entry))]
        .slice(0, MOST_LISTED)
        .map(item),
    )
    const hidden = matching.length > shown.length ? `, and ${matching.length - shown.length} constant` : ''
    find('[role=status]').textContent =
      `${shown.length} found${hidden}${shown.length > MOST_LISTED ? `. The first ${MOST_LISTED} are listed` : ''}.`
  }

  search.addEventListener('input', list)
  constant.addEventListener('change', list)
  rates.addEventListener('change', plot)
  list()
  plot()
}
