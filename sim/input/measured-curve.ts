import type { Peak, Source } from "../plant/source.js"

export interface CurvePoint {
    volts: number
    amps: number
}

/** Straight lines through measured points. The sky does not change it. */
export class MeasuredCurve implements Source {
    siemens = 0
    private segment = 0

    /** Voltage rises and current never does; the last point, and only that, is at 0 A. */
    constructor(private readonly points: readonly CurvePoint[]) {}

    expose(): void {}

    amps(volts: number): number {
        const { points } = this
        while (this.segment > 0 && volts < points[this.segment].volts) this.segment--
        while (this.segment < points.length - 2 && volts > points[this.segment + 1].volts)
            this.segment++
        const left = points[this.segment]
        this.siemens = volts < left.volts ? 0 : this.siemensOf(this.segment)
        return left.amps - this.siemens * (volts - left.volts)
    }

    openVolts(): number {
        return this.points[this.points.length - 1].volts
    }

    peak(lowestVolts: number): Peak {
        let best = { volts: lowestVolts, watts: 0 }
        for (let i = 0; i < this.points.length - 1; i++) {
            const left = this.points[i]
            const rightVolts = this.points[i + 1].volts
            if (rightVolts < lowestVolts) continue
            // Along a straight segment power is a parabola.
            const siemens = this.siemensOf(i)
            const vertex = (left.amps / siemens + left.volts) / 2
            const volts = Math.min(Math.max(vertex, left.volts, lowestVolts), rightVolts)
            const watts = volts * (left.amps - siemens * (volts - left.volts))
            if (watts > best.watts) best = { volts, watts }
        }
        return best
    }

    private siemensOf(segment: number): number {
        const left = this.points[segment]
        const right = this.points[segment + 1]
        return (left.amps - right.amps) / (right.volts - left.volts)
    }
}
