import { chromium, type Browser, type Page } from "playwright-core"
import { onTestFinished, type TestContext } from "vitest"
import { findChromium, NO_BROWSER } from "../../scripts/find-chromium.js"

export interface OpenPage {
    browser: Browser
    page: Page
    /** Uncaught exceptions and console errors so far. */
    errors: string[]
}

/**
 * A blank page that is closed when the test ends: `it("…", async context => openPage(context))`.
 * Without a browser the test is skipped, except in CI, where it fails.
 */
export async function openPage(context: TestContext): Promise<OpenPage> {
    const executablePath = findChromium()
    if (!executablePath && process.env.CI) throw new Error(NO_BROWSER)
    if (!executablePath) context.skip(NO_BROWSER)
    const browser = await chromium.launch({ executablePath, args: ["--disable-gpu"] })
    onTestFinished(() => browser.close())
    const page = await browser.newPage({ viewport: { width: 1280, height: 900 } })
    const errors: string[] = []
    page.on("pageerror", error => errors.push(error.message))
    page.on("console", message => message.type() === "error" && errors.push(message.text()))
    return { browser, page, errors }
}
