// Raspberry Pi Pico with two INA228s; see docs/hardware-pico.md.
import { keepAwake } from "./device/keep-awake.js"
import { wirePico } from "./device/pico.js"
import { serveTelemetry } from "./device/telemetry/server.js"

const loop = await wirePico()
keepAwake.start()
await serveTelemetry(loop)
await loop.run()
