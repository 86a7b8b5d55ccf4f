import { FAILSAFE_SCHEMA, loadAll } from 'js-yaml'
import { type Manifest, objectOr } from '../runtime/manifests.js'

/** The last document of a text, with every value as a string. It throws where the text is no YAML. */
export function parseYaml(text: string): Manifest {
  return objectOr(loadAll(text, { schema: FAILSAFE_SCHEMA, json: true }).at(-1))
}
