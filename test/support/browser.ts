import { existsSync } from 'node:fs'
import { delimiter, join } from 'node:path'
import { chromium } from 'playwright-core'
import { onTestFinished } from 'vitest'

const candidates = ['chromium', 'chromium-browser', 'google-chrome'].flatMap((name) =>
  process.env.PATH.split(delimiter).map((folder) => join(folder, name)),
)
export const BROWSER = process.env.CHROMIUM ?? candidates.find((path) => existsSync(path))

/** A page in Chromium, with the errors that it has had. Without Chromium the test is skipped, but not in CI. */
export async function openPage(skip, options = {}) {
  if (BROWSER === undefined && !process.env.CI) skip('Chromium is not on PATH; set CHROMIUM')
  const browser = await chromium.launch({
    executablePath: BROWSER,
    args: ['--disable-gpu', '--disable-quic'],
  })
  onTestFinished(() => browser.close())
  const page = await browser.newPage({ viewport: { width: 1200, height: 800 }, ...options })
  const errors = []
  page.on('pageerror', (error) => errors.push(error.message))
  page.on(
    'console',
    (message) =>
      message.type() === 'error' &&
      !message.location().url.endsWith('favicon.ico') &&
      errors.push(message.text()),
  )
  return { page, errors }
}

/** Saves a screenshot where the variable SCREENSHOTS names a folder. */
export async function screenshot(page, name) {
  if (process.env.SCREENSHOTS)
    await page.screenshot({ path: join(process.env.SCREENSHOTS, `${name}.png`), fullPage: true })
}
