import { existsSync } from 'node:fs'
import { delimiter, join } from 'node:path'
import { type Browser, chromium } from 'playwright-core'

/** Launches the browser at CHROMIUM, or else the Chromium or Chrome on the PATH. */
export function launchChromium(): Promise<Browser> {
  const folders = process.env.PATH?.split(delimiter) ?? []
  const candidates = ['chromium', 'chromium-browser', 'google-chrome'].flatMap((name) =>
    folders.map((folder) => join(folder, name)),
  )
  const executablePath = process.env.CHROMIUM ?? candidates.find(existsSync)
  if (!executablePath) throw new Error('Install Chromium, or set CHROMIUM to its path.')
  const args = [
    '--disable-background-networking',
    '--disable-component-update',
    '--disable-sync',
    '--disable-quic',
  ]
  return chromium.launch({ executablePath, args })
}
