import { quoted } from "./problems.js"

/** A module's figures at 1000 W/m² and 25 °C. */
export interface Datasheet {
    openVolts: number
    shortAmps: number
    peakVolts: number
    peakAmps: number
    cells: number
    /** Of the short-circuit current. */
    ampsPerKelvin: number
    /** Of the open-circuit voltage. */
    voltsPerKelvin: number
    noctCelsius: number
}

export const DATASHEET_EXAMPLE =
    "voc=44,isc=5.17,vmp=36.6,imp=4.78,cells=72,alpha=0.04%,beta=-0.36%"

/** The factor of each unit that a key takes. A coefficient's "%" is a share of Isc or Voc. */
const UNITS: Record<string, Record<string, number>> = {
    voc: { "": 1, v: 1 },
    isc: { "": 1, a: 1, ma: 0.001 },
    vmp: { "": 1, v: 1 },
    imp: { "": 1, a: 1, ma: 0.001 },
    cells: { "": 1 },
    alpha: { "%": 0.01, a: 1, ma: 0.001 },
    beta: { "%": 0.01, v: 1, mv: 0.001 },
    noct: { "": 1, c: 1, "°c": 1 },
}
/** Typical of crystalline silicon. */
const ASSUMED = { alpha: "0.05%", beta: "-0.32%", noct: "45" }

/** Reads text like `DATASHEET_EXAMPLE`. The notes say what was left out and assumed. */
export function parseDatasheet(text: string): { datasheet: Datasheet; notes: string[] } {
    const given = pairsOf(text)
    const assumed = Object.entries(ASSUMED).filter(([key]) => !given.has(key))
    const values = new Map([...assumed, ...given])
    const read = (key: string, low: number, high: number, whole = 1): number => {
        const { value, unit } = quantity(key, values.get(key))
        const result = unit === "%" ? value * whole : value
        if (result >= low && result <= high) return result
        const range = [low, high].map(end => Number(end.toPrecision(3))).join(" to ")
        const base = { alpha: " A/K", beta: " V/K" }[key] ?? ""
        throw new Error(`${key}=${values.get(key)} is outside ${range}${base}`)
    }
    const openVolts = read("voc", 1, 500)
    const shortAmps = read("isc", 0.01, 100)
    const cells = read("cells", 1, 1000)
    if (!Number.isInteger(cells)) throw new Error("cells must be a whole number")
    const datasheet = {
        openVolts,
        shortAmps,
        peakVolts: read("vmp", 0.55 * openVolts, 0.95 * openVolts),
        peakAmps: read("imp", 0.55 * shortAmps, 0.995 * shortAmps),
        cells,
        ampsPerKelvin: read("alpha", -0.002 * shortAmps, 0.005 * shortAmps, shortAmps),
        voltsPerKelvin: read("beta", -0.01 * openVolts, -0.001 * openVolts, openVolts),
        noctCelsius: read("noct", 20, 80),
    }
    const list = assumed.map(pair => pair.join("=")).join(", ")
    return { datasheet, notes: list ? [`Not given for the panel, so assumed: ${list}.`] : [] }
}

function pairsOf(text: string): Map<string, string> {
    const pairs = new Map<string, string>()
    // Only a following key ends a value, which leaves a decimal comma alone.
    for (const pair of text.trim().split(/[,;\s]+(?=[a-z_]+\s*=)/i)) {
        const [, name = pair, value = ""] = /^(.*?)\s*=\s*(.*?)[,;\s]*$/s.exec(pair) ?? []
        const key = name.toLowerCase().replace(/^(.mp)p$/, "$1")
        if (!Object.hasOwn(UNITS, key))
            throw new Error(`${quoted(name)} is not one of ${Object.keys(UNITS).join(", ")}`)
        if (pairs.has(key)) throw new Error(`${key} is given twice`)
        pairs.set(key, value)
    }
    return pairs
}

function quantity(key: string, text: string | undefined): { value: number; unit: string } {
    if (text === undefined) throw new Error(`${key} is missing, as in ${DATASHEET_EXAMPLE}`)
    const spelling = /^([+-]?(?:\d+[.,]?\d*|[.,]\d+)(?:e[+-]?\d+)?) ?(.*?)(?:\/°?[kc])?$/
    const [, digits, unit] = spelling.exec(text.toLowerCase().replace("−", "-")) ?? []
    if (digits === undefined || !Object.hasOwn(UNITS[key], unit)) {
        const units = { alpha: " with a unit: %, mA or A", beta: " with a unit: %, mV or V" }[key]
        throw new Error(`${key} must be a number${units ?? ""}, not ${quoted(text)}`)
    }
    return { value: Number(digits.replace(",", ".")) * UNITS[key][unit], unit }
}
