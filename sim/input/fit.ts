import { Diode } from "../plant/diode.js"
import { operate, type Module } from "../plant/module.js"
import type { Datasheet } from "./datasheet.js"
import { usualSubstrings } from "./substrings.js"

/** Voc over the thermal voltage, which is ln(I_L / I_0): from a razor's knee to a very soft one. */
const SHARPEST = 80
const SOFTEST = 6
const BISECTIONS = 60
/** The datasheet's Voc coefficient counts as met within this share. */
const COEFFICIENT_TOLERANCE = 0.02

/**
 * The single-diode parameters that meet De Soto's five conditions: the curve passes through short
 * circuit, open circuit and the peak, power is level there, and Voc falls with heat as stated.
 * Some datasheets meet the last only with a negative resistance; the note then says what it became.
 */
export function fitModule(sheet: Datasheet): { module: Module; notes: string[] } {
    // A softer knee needs less of both resistances and loses more voltage with heat.
    const tooSharp = (thermalVolts: number): boolean => {
        const module = withKnee(sheet, thermalVolts)
        return module !== undefined && voltsPerKelvinOf(module) > sheet.voltsPerKelvin
    }
    const thermalVolts = lastTrue(tooSharp, sheet.openVolts / SHARPEST, sheet.openVolts / SOFTEST)
    const module = withKnee(sheet, thermalVolts)
    if (!module)
        throw new Error("no solar panel's curve passes through these vmp, imp, voc and isc")
    const fitted = voltsPerKelvinOf(module)
    if (Math.abs(fitted / sheet.voltsPerKelvin - 1) < COEFFICIENT_TOLERANCE)
        return { module, notes: [] }
    const percent = (volts: number): string => ((100 * volts) / sheet.openVolts).toFixed(3)
    const note =
        `The fitted panel's Voc changes by ${percent(fitted)} %/K, not ` +
        `${percent(sheet.voltsPerKelvin)}: the model cannot meet both that and the peak.`
    return { module, notes: [note] }
}

/** The module that meets the four conditions at 25 °C, unless it needs a negative resistance. */
function withKnee(sheet: Datasheet, thermalVolts: number): Module | undefined {
    const { openVolts, shortAmps, peakVolts, peakAmps } = sheet
    // Given both, the three points are linear in I_0 and the shunt's conductance.
    const through = (
        seriesOhms: number,
    ): { saturation: number; shunt: number; rising: boolean } => {
        const short = shortAmps * seriesOhms
        const peak = peakVolts + peakAmps * seriesOhms
        const forward = (volts: number): number => Math.exp(volts / thermalVolts)
        const [a, b] = [forward(openVolts) - forward(short), openVolts - short]
        const [c, d] = [forward(openVolts) - forward(peak), openVolts - peak]
        const saturation = (shortAmps * d - b * peakAmps) / (a * d - b * c)
        const shunt = (a * peakAmps - c * shortAmps) / (a * d - b * c)
        const slope = (saturation * forward(peak)) / thermalVolts + shunt
        return { saturation, shunt, rising: peakAmps > slope * (peakVolts - peakAmps * seriesOhms) }
    }
    if (!through(0).rising) return undefined
    const seriesOhms = lastTrue(ohms => through(ohms).rising, 0, (openVolts - peakVolts) / peakAmps)
    const { saturation, shunt } = through(seriesOhms)
    if (!(saturation > 0 && shunt > 0)) return undefined
    return {
        name: `${Math.round(peakVolts * peakAmps)} W panel fitted to its datasheet`,
        cells: sheet.cells,
        substrings: usualSubstrings(sheet.cells),
        photoAmps: saturation * Math.expm1(openVolts / thermalVolts) + shunt * openVolts,
        saturationAmps: saturation,
        seriesOhms,
        shuntOhms: 1 / shunt,
        thermalVolts,
        ampsPerKelvin: sheet.ampsPerKelvin,
        adjustPercent: 0,
        noctCelsius: sheet.noctCelsius,
    }
}

function voltsPerKelvinOf(module: Module): number {
    const diode = new Diode()
    const [cool, warm] = [20, 30].map(celsius => {
        operate(diode, module, 1, 1000, celsius)
        return diode.volts(0)
    })
    return (warm - cool) / 10
}

/** Bisects for the edge of a test that holds at `low` and fails at `high`. */
function lastTrue(test: (x: number) => boolean, low: number, high: number): number {
    for (let i = 0; i < BISECTIONS; i++) {
        const middle = (low + high) / 2
        if (test(middle)) low = middle
        else high = middle
    }
    return low
}
