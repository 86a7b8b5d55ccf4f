const LIGHT =
  '--page: #fff; --ink: #1b1f24; --quiet: #5b6470; --line: #dde1e6; --main: #0b62b3; --other: #b85c00; --bad: #b3261e; --good: #1a6e35; --unsure: #7d5b00; color-scheme: light'
const DARK =
  '--page: #14171c; --ink: #e6e9ee; --quiet: #9aa4b1; --line: #30363f; --main: #6cb6ff; --other: #ffb35c; --bad: #ff8a80; --good: #7bd896; --unsure: #e3c25f; color-scheme: dark'

export const STYLE: string = `
:root { ${LIGHT} }
@media (prefers-color-scheme: dark) { :root { ${DARK} } }
:root[data-theme=light] { ${LIGHT} }
:root[data-theme=dark] { ${DARK} }
body { font: 14px/1.5 system-ui, sans-serif; max-width: 1240px; margin: 0 auto; padding: 1rem 1.5rem; background: var(--page); color: var(--ink) }
header { display: flex; gap: 1rem; justify-content: space-between; align-items: center }
h1 { font-size: 1.3rem } h1, h2, figcaption, li { overflow-wrap: anywhere }
h2 { font-size: 1.1rem; margin: 2rem 0 .5rem; padding-top: 1rem; border-top: 1px solid var(--line) }
a { color: var(--main) } footer { margin: 2rem 0 1rem }
button, input[type=search] { font: inherit; color: inherit; background: none; border: 1px solid var(--quiet); border-radius: 4px; padding: .25rem .6rem }
button { white-space: nowrap; cursor: pointer }
.quiet { color: var(--quiet) } .bad { color: var(--bad); font-weight: 600 } .good { color: var(--good); font-weight: 600 } .unsure { color: var(--unsure) }
.scroll { overflow-x: auto; margin: .5rem 0 }
.scroll table { border-collapse: collapse; font-variant-numeric: tabular-nums }
.scroll th, .scroll td { padding: .3rem .7rem; text-align: right; white-space: nowrap; border-bottom: 1px solid var(--line) }
.scroll th { color: var(--quiet); font-weight: 500 } .scroll .text { text-align: left }
.scroll td:first-child { white-space: normal; min-width: 9rem; overflow-wrap: anywhere } .scroll td:last-child { white-space: normal; min-width: 4rem }
svg { display: block } .bar { display: block; height: .9em; background: var(--main) }
.charts { display: grid; grid-template-columns: repeat(2, minmax(0, 1fr)); gap: .5rem 2rem }
figure { margin: .5rem 0; min-width: 0 } .wide { grid-column: 1 / -1 } figcaption { font-weight: 600 } [data-chart] { min-height: 220px }
.uplot { font-family: inherit } .u-legend { font-size: 12px; text-align: left } .u-legend th { font-weight: 400; color: var(--quiet) } .u-legend .u-series:first-child th, .u-inline.u-live th::after { display: none } .u-select { background: #8884 }
.explorer { display: grid; grid-template-columns: minmax(0, 2fr) minmax(0, 3fr); gap: 2rem }
.explorer input[type=search] { box-sizing: border-box; width: 100%; margin-bottom: .4rem }
.explorer ul { list-style: none; margin: 0; padding: 0; max-height: 30rem; overflow-y: auto; font-size: 13px }
@media (max-width: 760px) { .charts, .explorer { grid-template-columns: minmax(0, 1fr) } }
`
