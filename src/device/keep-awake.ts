import * as ds from "@devicescript/core"

/** The log's UART sends 120 characters a second at 1200 baud; this offers it over 160. */
const LINE = "the log keeps the core from sleeping...."
const LINE_MILLIS = 250

/**
 * The RP2040 runtime can fall asleep with no timer armed and the PWM still running. It never
 * sleeps while it has log to send, so this keeps a slow log UART busy. Start it as a fiber.
 */
export async function keepAwake(): Promise<void> {
    for (;;) {
        console.debug(LINE)
        await ds.sleep(LINE_MILLIS)
    }
}
