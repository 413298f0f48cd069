import type { CsvFile } from "./csv.js"
import type { Heading } from "./heading.js"
import { quoted } from "./problems.js"
import type { Row } from "./records.js"

export type DecimalMark = "point" | "comma"

const MISSING =
    /^(|[-–—?.*]+|[+-]?(nan|inf(inity)?)|n\.?\/?a\.?|null|nil|none|missing|err(or)?|#.*)$/i
const SPELLINGS: Record<DecimalMark, RegExp> = {
    point: /^[+-]?((\d+|[1-9]\d{0,2}(,\d{3})+)(\.\d*)?|\.\d+)(e[+-]?\d+)?$/i,
    comma: /^[+-]?((\d+|[1-9]\d{0,2}(\.\d{3})+)(,\d*)?|,\d+)(e[+-]?\d+)?$/i,
}

/** Reads the numbers of one column, with a decimal point or a decimal comma. */
export class NumberColumn {
    private inferred: DecimalMark | undefined

    constructor(
        private readonly file: CsvFile,
        readonly heading: Heading,
        private readonly stated?: DecimalMark,
    ) {}

    /** NaN where the value is marked as missing. */
    read(row: Row): number {
        const cell = row.cells[this.heading.index] ?? ""
        const text = bare(cell)
        const marks = marksOf(text).filter(mark => mark === (this.stated ?? mark))
        if (marks.length === 0) {
            if (MISSING.test(text)) return NaN
            const where = `${quoted(cell)} under ${quoted(this.heading.text)}`
            const kind = this.stated ? ` with a decimal ${this.stated}` : ""
            throw this.file.problem(row.line, `${where} is not a number${kind}`)
        }
        const ambiguous = marks.length === 2 && /[.,]/.test(text)
        return valueOf(text, ambiguous ? (this.inferred ??= this.infer(row, text)) : marks[0])
    }

    /** "1,034" has two readings; the column's other numbers settle it, or else the file's. */
    private infer({ line }: Row, text: string): DecimalMark {
        let elsewhere: DecimalMark | undefined
        for (const { cells } of this.file.rows()) {
            const own = onlyMark(cells[this.heading.index] ?? "")
            if (own) return own
            elsewhere ??= cells.map(onlyMark).find(mark => mark)
        }
        if (elsewhere) return elsewhere
        if (this.file.separator === "," && text.includes(".")) return "point"
        throw this.file.problem(
            line,
            `${quoted(text)} is ${valueOf(text, "point")} with --decimal point and ` +
                `${valueOf(text, "comma")} with --decimal comma; add the one that is right`,
        )
    }
}

export function isNumber(cell: string): boolean {
    return marksOf(bare(cell)).length > 0
}

/** Without a spreadsheet's text mark, a typeset minus, or blanks and ticks between thousands. */
function bare(cell: string): string {
    return cell
        .replace(/[０-９．，]+/g, wide => wide.normalize("NFKC"))
        .replace(/^'|^="(.*)"$/, "$1")
        .replace(/^[−–](?=[\d.,])/, "-")
        .replace(/(?<=\d)[\s'’](?=\d{3}(?!\d))/g, "")
}

function marksOf(text: string): DecimalMark[] {
    return (["point", "comma"] as const).filter(mark => SPELLINGS[mark].test(text))
}

function onlyMark(cell: string): DecimalMark | undefined {
    const marks = marksOf(bare(cell))
    return marks.length === 1 ? marks[0] : undefined
}

function valueOf(text: string, mark: DecimalMark): number {
    if (mark === "point") return Number(text.replaceAll(",", ""))
    return Number(text.replaceAll(".", "").replace(",", "."))
}
