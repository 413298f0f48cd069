import { Diode } from "./diode.js"
import { operate, type Module } from "./module.js"
import type { Peak, Sky, Source } from "./source.js"

const BYPASS_VOLTS = 0.5
/** No substring is darker than this, W/m², which keeps its curve from standing vertical. */
const DARKEST_IRRADIANCE = 1e-3
const TOLERANCE = 1e-9
const MAX_ITERATIONS = 100

/** Substrings in equal light, and the stretch of the curve on which they limit the current. */
interface Group {
    diode: Diode
    bypassVolts: number
    /** The current at which the group's bypass diodes take over, and the string's voltage there. */
    kneeAmps: number
    kneeVolts: number
    /** Where its hill last peaked, as a share of `kneeAmps`: the next search starts there. */
    peakShare: number
}

/** A series string in uneven light. Between two knees V(I) is concave, so power has one hill. */
export class ShadedString implements Source {
    siemens = 0
    private groups: Group[] = []
    private bend = 0
    private lastAmps = 0

    constructor(
        private readonly module: Module,
        private readonly series: number,
    ) {}

    expose(sky: Sky): void {
        const counts = new Map<number, number>()
        for (let i = 0; i < this.series * this.module.substrings; i++) {
            const light = Math.max(sky.irradiance * (sky.shade?.[i] ?? 1), DARKEST_IRRADIANCE)
            counts.set(light, (counts.get(light) ?? 0) + 1)
        }
        const dimmestFirst = [...counts].sort((a, b) => a[0] - b[0])
        this.groups = dimmestFirst.map(([light, count], i) => {
            const diode = this.groups[i]?.diode ?? new Diode()
            operate(diode, this.module, count / this.module.substrings, light, sky.cellCelsius)
            const bypassVolts = count * BYPASS_VOLTS
            const peakShare = this.groups[i]?.peakShare ?? 0.95
            const kneeAmps = diode.amps(-bypassVolts)
            return { diode, bypassVolts, kneeAmps, kneeVolts: 0, peakShare }
        })
        this.groups.forEach((group, i) => (group.kneeVolts = this.volts(group.kneeAmps, i + 1)))
    }

    amps(volts: number): number {
        let first = 0
        while (first < this.groups.length - 1 && volts < this.groups[first].kneeVolts) first++
        const high = this.groups[first].kneeAmps
        let amps = Math.min(this.lastAmps, high)
        for (let i = 0; i < MAX_ITERATIONS; i++) {
            const excessVolts = this.volts(amps, first) - volts
            const next = Math.min(amps + excessVolts * this.siemens, high)
            const settled = next === amps || Math.abs(excessVolts) < 1e-4
            amps = next
            if (settled) break
        }
        return (this.lastAmps = amps)
    }

    openVolts(): number {
        return this.volts(0, 0)
    }

    peak(lowestVolts: number): Peak {
        let best = { volts: lowestVolts, watts: 0 }
        for (let i = 0; i < this.groups.length; i++) {
            const topVolts = i === 0 ? Infinity : this.groups[i - 1].kneeVolts
            if (topVolts < lowestVolts) break
            if (topVolts * this.groups[i].kneeAmps < best.watts) continue
            let hill = this.hill(i)
            if (hill.volts < lowestVolts)
                hill = { volts: lowestVolts, watts: lowestVolts * this.amps(lowestVolts) }
            if (hill.watts > best.watts) best = hill
        }
        return best
    }

    /** The string's voltage with the groups before `first` bypassed. Sets `siemens` and `bend`. */
    private volts(amps: number, first: number): number {
        let volts = 0
        let ohms = 0
        this.bend = 0
        for (let i = 0; i < this.groups.length; i++) {
            const { diode, bypassVolts } = this.groups[i]
            if (i < first) volts -= bypassVolts
            else {
                volts += diode.volts(amps)
                ohms += 1 / diode.siemens
                this.bend += diode.bend
            }
        }
        this.siemens = 1 / ohms
        return volts
    }

    private hill(first: number): Peak {
        const group = this.groups[first]
        let low = first === 0 ? 0 : this.groups[first - 1].kneeAmps
        let high = group.kneeAmps
        let amps = group.peakShare * high
        let volts = 0
        for (let i = 0; i < MAX_ITERATIONS; i++) {
            if (!(amps > low && amps < high)) amps = (low + high) / 2
            volts = this.volts(amps, first)
            const gradient = volts - amps / this.siemens
            if (gradient > 0) low = amps
            else high = amps
            if (Math.abs(gradient) < 1e-3 || high - low < TOLERANCE * high) break
            amps += gradient / (2 / this.siemens - amps * this.bend)
        }
        group.peakShare = amps / group.kneeAmps
        return { volts, watts: volts * amps }
    }
}
