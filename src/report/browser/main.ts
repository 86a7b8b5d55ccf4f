import type { PageData } from '../html/data.js'
import { explore } from './explorer.js'
import { draw, redrawAll } from './plot.js'

/** So many charts are drawn at once. The rest wait until they come near the window. */
const EAGER = 24

const packed = Uint8Array.from(atob(document.getElementById('data')?.textContent ?? ''), (character) =>
  character.charCodeAt(0),
)
const pageData: PageData = await new Response(
  new Blob([packed]).stream().pipeThrough(new DecompressionStream('gzip')),
).json()

function drawChart(element: HTMLElement): void {
  draw(element, pageData.charts[Number(element.dataset.chart)])
}

const nearby = new IntersectionObserver(
  (entries) => {
    for (const { target } of entries.filter(({ isIntersecting }) => isIntersecting)) {
      nearby.unobserve(target)
      drawChart(target as HTMLElement)
    }
  },
  { rootMargin: '1000px' },
)

for (const [i, element] of document.querySelectorAll<HTMLElement>('[data-chart]').entries()) {
  if (i < EAGER) drawChart(element)
  else nearby.observe(element)
}
for (const element of document.querySelectorAll<HTMLElement>('[data-explorer]')) {
  explore(element, pageData.explorers[Number(element.dataset.explorer)])
}

const prefersDark = matchMedia('(prefers-color-scheme: dark)')
prefersDark.addEventListener('change', redrawAll)
document.getElementById('theme')?.addEventListener('click', () => {
  const { dataset } = document.documentElement
  dataset.theme = (dataset.theme ?? (prefersDark.matches ? 'dark' : 'light')) === 'dark' ? 'light' : 'dark'
  redrawAll()
})
