// Takes docs/report.png from the report that `npm start` wrote, down to its second row of plots.
import { pathToFileURL } from "node:url"
import { chromium } from "playwright-core"
import { findChromium, NO_BROWSER } from "./find-chromium.js"

const WIDTH = 1200

const executablePath = findChromium()
if (!executablePath) throw new Error(NO_BROWSER)
const browser = await chromium.launch({ executablePath })
try {
    const page = await browser.newPage({ viewport: { width: WIDTH, height: 1200 } })
    await page.goto(pathToFileURL("mppt-report.html").href)
    const thirdRow = await page.locator("figure").nth(4).boundingBox()
    const clip = { x: 0, y: 0, width: WIDTH, height: thirdRow?.y ?? WIDTH }
    await page.screenshot({ path: "docs/report.png", clip })
} finally {
    await browser.close()
}
