// The simulator's entry: the Pico's wiring, linked to the `vm` engine.
import { wirePico } from "./device/pico.js"
import { linkToSimulator } from "./device/simulator-link.js"
import { serveTelemetry } from "./device/telemetry/server.js"

const loop = await wirePico()
await linkToSimulator(loop)
await serveTelemetry(loop)
await loop.run()
