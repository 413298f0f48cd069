import type { Peak } from "./source.js"

/** Newton stops at this share of the thermal voltage; the error left is its square. */
const TOLERANCE = 1e-5
const MAX_ITERATIONS = 200

/**
 * The single-diode equation, I = I_L − I_0 (exp(V_d / a) − 1) − V_d / R_sh with V_d = V + I R_s.
 * Current and voltage are both explicit in V_d, so every solver here iterates on V_d.
 */
export class Diode {
    photoAmps = 0
    saturationAmps = 1e-9
    seriesOhms = 0
    shuntSiemens = 0
    /** a = n N_s k T / q. */
    thermalVolts = 1

    /** −dI/dV at the last point solved. */
    siemens = 0
    /** d²V/dI² at the last point solved by `volts`. */
    bend = 0

    private lastAmps = 0
    private peakJunctionVolts = 0

    amps(volts: number): number {
        const { photoAmps, saturationAmps, seriesOhms, shuntSiemens, thermalVolts } = this
        let junction = volts + seriesOhms * this.lastAmps
        for (let i = 0; i < MAX_ITERATIONS; i++) {
            const forward = saturationAmps * Math.exp(junction / thermalVolts)
            const amps = photoAmps + saturationAmps - forward - junction * shuntSiemens
            const slope = forward / thermalVolts + shuntSiemens
            const step = (volts + seriesOhms * amps - junction) / (1 + seriesOhms * slope)
            if (Math.abs(step) < TOLERANCE * thermalVolts) {
                this.siemens = slope / (1 + seriesOhms * slope)
                return (this.lastAmps = amps - slope * step)
            }
            junction += Math.min(step, 2 * thermalVolts)
        }
        throw new Error(`The panel model has no solution at ${volts} V`)
    }

    volts(amps: number): number {
        const { saturationAmps, seriesOhms, shuntSiemens, thermalVolts } = this
        const spare = this.photoAmps - amps
        // Either branch carrying all the spare current bounds V_d from above.
        let junction = 0
        if (spare > 0) {
            const alone = thermalVolts * Math.log1p(spare / saturationAmps)
            junction = Math.min(alone, spare / shuntSiemens)
        }
        for (let i = 0; i < MAX_ITERATIONS; i++) {
            const forward = saturationAmps * Math.exp(junction / thermalVolts)
            const slope = forward / thermalVolts + shuntSiemens
            const step = (spare + saturationAmps - forward - junction * shuntSiemens) / slope
            junction += step
            if (Math.abs(step) < TOLERANCE * thermalVolts) {
                this.siemens = slope / (1 + seriesOhms * slope)
                this.bend = -forward / (thermalVolts * thermalVolts * slope * slope * slope)
                return junction - seriesOhms * amps
            }
        }
        throw new Error(`The panel model has no solution at ${amps} A`)
    }

    peak(): Peak {
        const { photoAmps, saturationAmps, seriesOhms, shuntSiemens, thermalVolts } = this
        if (photoAmps <= 0) return { volts: 0, watts: 0 }
        let low = 0
        let high = thermalVolts * Math.log1p(photoAmps / saturationAmps)
        let junction = this.peakJunctionVolts
        for (let i = 0; i < MAX_ITERATIONS; i++) {
            if (!(junction > low && junction < high)) junction = (low + high) / 2
            const forward = saturationAmps * Math.exp(junction / thermalVolts)
            const amps = photoAmps + saturationAmps - forward - junction * shuntSiemens
            const slope = forward / thermalVolts + shuntSiemens
            const volts = junction - seriesOhms * amps
            const stretch = 1 + seriesOhms * slope
            const gradient = amps * stretch - volts * slope
            const curvature =
                ((amps * seriesOhms - volts) * forward) / (thermalVolts * thermalVolts) -
                2 * slope * stretch
            const step = -gradient / curvature
            if (Math.abs(step) < TOLERANCE * thermalVolts) {
                this.peakJunctionVolts = junction + step
                return { volts: volts + stretch * step, watts: volts * amps }
            }
            if (gradient > 0) low = junction
            else high = junction
            junction += step
        }
        throw new Error("The panel model has no maximum power point")
    }
}
