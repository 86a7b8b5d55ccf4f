import flamegraph, { type FlameNode } from 'd3-flame-graph'
import { select } from 'd3-selection'
import type { Flame, FlameFrame } from '../html/data.js'
import { detailsOf, fillOf, labelOf, searchSummary } from './flame-text.js'

const ROW_HEIGHT = 20
/** In fewer pixels, a label would hide the frame's pattern and say nothing. */
const NARROW = 72

/** The library's input. `value` is the width that a frame has beyond its children's. */
interface Branch {
  frame: FlameFrame
  value: number
  children: Branch[]
}

type Cell = FlameNode<Branch>

/** Brings a flame graph's figure to life. The library sets names as text, never as markup. */
export function drawFlame(figure: HTMLElement, flame: Flame): void {
  const { frames } = flame
  const find = <Found extends HTMLElement>(selector: string): Found => figure.querySelector(selector) as Found
  const [area, details, status] = ['.flame-frames', '.flame-details', '[role=status]'].map(find)
  const search = find<HTMLInputElement>('[type=search]')
  const reset = find<HTMLButtonElement>('button')
  let zoomed = frames[0]
  let matches: Cell[] = []
  let visits = 0

  const graph = flamegraph<Branch>()
    .width(area.clientWidth)
    .cellHeight(ROW_HEIGHT)
    .minFrameSize(1)
    .inverted(true)
    .selfValue(true)
    .resetHeightOnZoom(true)
    .transitionDuration(0)
    .getName(({ data }) => labelOf(data.frame, flame))
    .setLabelHandler(({ data }) => detailsOf(data.frame, flame))
    .setColorMapper(({ data }) => `url(#flame-${fillOf(data.frame, flame)})`)
    .setDetailsHandler((text) => details.replaceChildren(text ?? detailsOf(zoomed, flame)))
    // The library would take the term for a regular expression.
    .setSearchMatch(
      ({ data: { frame } }, term) =>
        term !== '' && `${frame.name} ${frame.place}`.toLowerCase().includes(term),
    )
    .setSearchHandler((found) => {
      matches = found.sort((a, b) => changeOf(b) - changeOf(a))
      visits = 0
    })
    .onClick(({ data }) => {
      zoomed = data.frame
      refresh()
    })

  const term = (): string => search.value.trim().toLowerCase()

  /** Adds what the library does not draw. It must follow each of the library's updates. */
  function refresh(): void {
    const flag = (isSet: boolean | undefined): string | null => (isSet ? '' : null)
    const searching = term() !== ''
    const cells = select(area)
      .selectAll<SVGGElement, Cell>('g')
      .attr('data-fill', ({ data }) => fillOf(data.frame, flame))
      .attr('data-narrow', ({ x0, x1 }) => flag((x1 - x0) * graph.width() < NARROW))
      .attr('data-edited', ({ data }) => flag(data.frame.edited))
      .attr('data-matched', ({ highlight }) => flag(highlight))
      .attr('data-unmatched', ({ highlight }) => flag(searching && !highlight))
    // Or their neighbours would cover their outlines.
    cells.filter(({ data, highlight }) => data.frame.edited || highlight === true).raise()
    reset.disabled = zoomed === frames[0]
    details.textContent = detailsOf(zoomed, flame)
  }

  search.addEventListener('input', () => {
    graph.search(term())
    const outermost = matches.filter(isOutermost).map(({ data }) => data.frame)
    status.textContent = term() === '' ? '' : searchSummary(matches.length, outermost, flame)
    refresh()
  })
  search.addEventListener('keydown', ({ key }) => {
    if (key !== 'Enter' || matches.length === 0) return
    const match = matches[visits++ % matches.length]
    // The library cannot zoom to a frame that the last zoom hid.
    graph.resetZoom()
    graph.zoomTo(match)
    area.scrollTop = ROW_HEIGHT * callersOf(match).length - area.clientHeight / 2
  })
  reset.addEventListener('click', () => {
    graph.resetZoom()
    area.scrollTop = 0
  })

  graph(select(area).datum(treeOf(frames)))
  refresh()
  new ResizeObserver(() => {
    if (area.clientWidth === graph.width() || area.clientWidth === 0) return
    // In the next frame, since drawing may change the height that is observed.
    requestAnimationFrame(() => {
      graph.width(area.clientWidth).update()
      refresh()
    })
  }).observe(area)
}

/** Each frame is as wide as the larger of its own two times, so what only one side has shows too. */
function treeOf(frames: FlameFrame[]): Branch {
  const branches = frames.map(
    (frame): Branch => ({ frame, value: Math.max(frame.ownBase, frame.ownHead), children: [] }),
  )
  for (const branch of branches.slice(1)) branches[branch.frame.parent].children.push(branch)
  return branches[0]
}

function changeOf({ data: { frame } }: Cell): number {
  return Math.abs(frame.head - frame.base)
}

function callersOf(cell: Cell): Cell[] {
  const callers: Cell[] = []
  for (let caller = cell.parent; caller !== null; caller = caller.parent) callers.push(caller)
  return callers
}

function isOutermost(cell: Cell): boolean {
  return !callersOf(cell).some(({ highlight }) => highlight)
}
