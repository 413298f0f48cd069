import { Diode } from "./diode.js"
import { operate, type Module } from "./module.js"
import { ShadedString } from "./shaded-string.js"
import type { Peak, Sky, Source } from "./source.js"

/** Modules in series. In even light they are one diode; in shade, a `ShadedString`. */
export class Panel implements Source {
    siemens = 0
    private readonly even = new Diode()
    private readonly uneven: ShadedString
    private shaded = false

    constructor(
        readonly module: Module,
        readonly series = 1,
    ) {
        this.uneven = new ShadedString(module, series)
    }

    expose(sky: Sky): void {
        this.shaded = sky.irradiance > 0 && sky.shade?.some(light => light !== 1) === true
        if (this.shaded) this.uneven.expose(sky)
        else operate(this.even, this.module, this.series, sky.irradiance, sky.cellCelsius)
    }

    amps(volts: number): number {
        const curve = this.shaded ? this.uneven : this.even
        const amps = curve.amps(volts)
        this.siemens = curve.siemens
        return amps
    }

    openVolts(): number {
        return this.shaded ? this.uneven.openVolts() : this.even.volts(0)
    }

    peak(lowestVolts: number): Peak {
        if (this.shaded) return this.uneven.peak(lowestVolts)
        const peak = this.even.peak()
        if (peak.volts >= lowestVolts) return peak
        return { volts: lowestVolts, watts: Math.max(0, lowestVolts * this.even.amps(lowestVolts)) }
    }
}
