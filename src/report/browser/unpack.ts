/** The data that the page carries, compressed, in the element with this id. */
export function unpack<Data>(id: string): Promise<Data> {
  const packed = Uint8Array.from(atob(document.getElementById(id)?.textContent ?? ''), (character) =>
    character.charCodeAt(0),
  )
  return new Response(new Blob([packed]).stream().pipeThrough(new DecompressionStream('gzip'))).json()
}
