/** Draws the first `eager` of these elements at once. The rest wait until they come near the window. */
export function drawWhenNear(selector: string, eager: number, draw: (element: HTMLElement) => void): void {
  const nearby = new IntersectionObserver(
    (entries) => {
      for (const { target } of entries.filter(({ isIntersecting }) => isIntersecting)) {
        nearby.unobserve(target)
        draw(target as HTMLElement)
      }
    },
    { rootMargin: '1000px' },
  )
  for (const [i, element] of document.querySelectorAll<HTMLElement>(selector).entries()) {
    if (i < eager) draw(element)
    else nearby.observe(element)
  }
}
