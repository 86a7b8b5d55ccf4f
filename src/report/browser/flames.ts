// The script of a page that has flame graphs.
import type { Flame } from '../html/data.js'
import { drawFlame } from './flame-graph.js'
import { drawWhenNear } from './nearby.js'
import { unpack } from './unpack.js'

/** So many are drawn at once. */
const EAGER = 4

const flames: Flame[] = await unpack('flames')

drawWhenNear('[data-flame]', EAGER, (figure) => drawFlame(figure, flames[Number(figure.dataset.flame)]))
