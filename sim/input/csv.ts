import { headingOf, type Heading } from "./heading.js"
import { quoted } from "./problems.js"
import { BLANKS, BrokenRow, records, type Row } from "./records.js"
import { TextFile } from "./text-file.js"

const SEPARATORS = [",", ";", "\t", "|", BLANKS]
/** The header is looked for in this many rows. */
const HEAD_ROWS = 100
const LISTED_COLUMNS = 12

/** How many of the columns that a reader needs these headings hold. */
export type Recognise = (headings: Heading[]) => number

interface Layout {
    separator: string
    /** The header and the rows below it. */
    rows: Row[]
    score: number
}

/** A user's table, whatever its encoding, its separator and the lines above its header. */
export class CsvFile {
    readonly separator: string
    readonly headings: Heading[]
    readonly text: TextFile
    private readonly header: Row
    private readonly lastHeaderLine: number

    constructor(
        readonly path: string,
        recognise: Recognise,
    ) {
        this.text = new TextFile(path)
        const layouts = SEPARATORS.flatMap(separator => this.layouts(separator, recognise))
        if (layouts.length === 0) throw new Error(`${path} holds no table`)
        const best = layouts.reduce((best, next) => (next.score > best.score ? next : best))
        const [header, ...below] = best.rows
        const headless = isValue(header.cells[0])
        const units = headless ? [] : below.slice(0, Math.max(below.findIndex(holdsValues), 0))
        const cells = headless ? header.cells.map((_, i) => `column ${i + 1}`) : header.cells
        this.separator = best.separator
        this.header = { line: header.line, cells }
        this.lastHeaderLine = headless ? header.line - 1 : (units.at(-1) ?? header).line
        this.headings = cells.map((cell, i) => headingOf(cell, i, units[0]?.cells[i]))
    }

    /** The rows below the header, without comments and repeats of the header. */
    *rows(): Generator<Row> {
        const { cells: names } = this.header
        try {
            for (const row of records(this.text.chunks(), this.separator)) {
                const { line, cells } = row
                if (line <= this.lastHeaderLine || isComment(row)) continue
                if (cells.length > 1 && cells[0] === names[0] && cells[1] === names[1]) continue
                if (cells.length > names.length && cells.slice(names.length).some(cell => cell)) {
                    const counts = `${cells.length} values under ${names.length} headings`
                    throw this.problem(line, `${counts}; does a value hold the separator?`)
                }
                yield row
            }
        } catch (error) {
            throw error instanceof BrokenRow ? this.problem(error.line, error.message) : error
        }
    }

    problem(line: number, message: string): Error {
        return new Error(`${this.path}, line ${line}: ${message}`)
    }

    /** The error for a column that is not there, with the columns that are. */
    lacks(what: string, advice: string): Error {
        const names = this.headings.slice(0, LISTED_COLUMNS).map(({ text }) => quoted(text))
        if (this.headings.length > LISTED_COLUMNS) names.push("…")
        const among = `among the headings ${names.join(", ")}`
        return this.problem(this.header.line, `no ${what} ${among}. ${advice}`)
    }

    /** Scores each of the first rows as the header. */
    private layouts(separator: string, recognise: Recognise): Layout[] {
        const rows: Row[] = []
        try {
            for (const row of records(this.text.chunks(), separator))
                if (rows.push(row) === HEAD_ROWS) break
        } catch (error) {
            // Reading the rows reports it, should this separator be the right one.
            if (!(error instanceof BrokenRow)) throw error
        }
        return rows.map((row, i) => {
            const { cells } = row
            const below = rows.slice(i + 1, i + 5).find(holdsValues)
            const fits = cells.length > 1 && below?.cells.length === cells.length
            const known = isValue(cells[0]) ? 0 : recognise(cells.map((c, j) => headingOf(c, j)))
            // Blanks split any sentence into words, so they count only where the values line up.
            const plausible = fits || separator !== BLANKS
            const score = plausible ? 2 * known + (fits ? 3 : 0) - (isComment(row) ? 0.5 : 0) : -1
            return { separator, rows: rows.slice(i), score }
        })
    }
}

function holdsValues({ cells }: Row): boolean {
    return cells.some(isValue)
}

/** A number or a time, as against a heading or a unit such as "80m" or "1/s". */
function isValue(cell: string): boolean {
    return /^['+\-−]?[.,]?\d[^\p{L}]*(\p{L}[^\p{L}]+Z?| [ap]m)?$/iu.test(cell)
}

function isComment({ cells }: Row): boolean {
    return /^(#(?!N\/A|[A-Z]+!|#+$)|\/\/)/.test(cells[0])
}
