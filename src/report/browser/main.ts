import type { PageData } from '../html/data.js'
import { explore } from './explorer.js'
import { drawWhenNear } from './nearby.js'
import { draw, redrawAll } from './plot.js'
import { unpack } from './unpack.js'

/** So many charts are drawn at once. The rest wait until they come near the window. */
const EAGER = 24

const pageData: PageData = await unpack('data')

drawWhenNear('[data-chart]', EAGER, (element) =>
  draw(element, pageData.charts[Number(element.dataset.chart)]),
)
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
