const END_OF_BLOCK = 256
const SYMBOLS = 257
const LONGEST_CODE = 15

/**
 * Deflate blocks (RFC 1951) that hold `bytes` as Huffman-coded literals, and end on a byte boundary. zlib's
 * Huffman-only strategy gives the same size, but takes twice as long.
 */
export function huffmanBlock(bytes: Uint8Array): Buffer {
  const counts = new Int32Array(SYMBOLS)
  for (let i = 0; i < bytes.length; i++) counts[bytes[i]]++
  counts[END_OF_BLOCK] = 1
  const lengths = codeLengths(counts)
  const codes = canonicalCodes(lengths)
  const out = Buffer.allocUnsafe(2 * bytes.length + 160)
  const view = new DataView(out.buffer, out.byteOffset, out.length)
  let at = 0
  let held = 0
  let heldBits = 0
  const put = (value: number, bits: number): void => {
    held |= value << heldBits
    for (heldBits += bits; heldBits >= 8; heldBits -= 8, held >>>= 8) out[at++] = held
  }

  // A block that is not the last, with codes of its own: 257 literals, one distance, and all 19 lengths' codes.
  put(0b100, 3)
  put(15 << 10, 14)
  // The lengths 0 to 15 get four bits each. The three repeat codes, which are listed first, are not used.
  for (let i = 0; i < 19; i++) put(i < 3 ? 0 : 4, 3)
  for (const length of [...lengths, 0]) put(reversed(length, 4), 4)

  const position = writeCodes(bytes, codes, view, at * 8 + heldBits, held)
  at = position >> 3
  heldBits = position & 7
  held = out[at] & ((1 << heldBits) - 1)
  put(codes[END_OF_BLOCK] >> 4, lengths[END_OF_BLOCK])
  // An empty stored block, which fills the byte.
  put(0, 3)
  put(0, -heldBits & 7)
  return out.subarray(0, out.writeUInt32LE(0xffff0000, at))
}

/** Writes from a position in bits, where `pending` are the bits already in that byte, and returns the next. */
function writeCodes(
  bytes: Uint8Array,
  codes: Int32Array,
  view: DataView,
  position: number,
  pending: number,
): number {
  let at = position >> 3
  let heldBits = position & 7
  let held = pending
  for (let i = 0; i < bytes.length; i++) {
    const code = codes[bytes[i]]
    held |= (code >> 4) << heldBits
    heldBits += code & 15
    // Always four bytes, of which only the whole ones count: a branch here would be mispredicted.
    view.setInt32(at, held, true)
    at += heldBits >> 3
    held >>>= heldBits & 24
    heldBits &= 7
  }
  view.setInt32(at, held, true)
  return at * 8 + heldBits
}

function codeLengths(counts: Int32Array): Uint8Array {
  const symbols = [...counts.keys()]
    .filter((symbol) => counts[symbol] > 0)
    .sort((a, b) => counts[a] - counts[b])
  const leaves = symbols.length
  const weights = symbols.map((symbol) => counts[symbol])
  const parents: number[] = []
  // Leaves and joined nodes each come in rising weight, so the lightest is at the front of one of the two.
  for (let leaf = 0, joined = leaves; weights.length < 2 * leaves - 1; ) {
    let weight = 0
    for (let child = 0; child < 2; child++) {
      const node =
        leaf < leaves && (joined === weights.length || weights[leaf] <= weights[joined]) ? leaf++ : joined++
      parents[node] = weights.length
      weight += weights[node]
    }
    weights.push(weight)
  }
  const depths = new Uint8Array(weights.length)
  for (let node = weights.length - 2; node >= 0; node--) depths[node] = depths[parents[node]] + 1
  // Halving the counts flattens a tree that is too deep.
  if (depths[0] > LONGEST_CODE) return codeLengths(counts.map((count) => (count + 1) >> 1))
  const lengths = new Uint8Array(SYMBOLS)
  for (const [leaf, symbol] of symbols.entries()) lengths[symbol] = depths[leaf]
  return lengths
}

/** For each symbol its code, in the order in which it is written, above four bits of its length. */
function canonicalCodes(lengths: Uint8Array): Int32Array {
  const codes = new Int32Array(SYMBOLS)
  for (let length = 1, code = 0; length <= LONGEST_CODE; length++, code <<= 1) {
    for (let symbol = 0; symbol < SYMBOLS; symbol++) {
      if (lengths[symbol] === length) codes[symbol] = (reversed(code++, length) << 4) | length
    }
  }
  return codes
}

function reversed(code: number, bits: number): number {
  let result = 0
  for (let bit = 0; bit < bits; bit++) result = (result << 1) | ((code >> bit) & 1)
  return result
}
