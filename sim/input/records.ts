import { Parser } from "csv-parse"

export interface Row {
    /** Counted from 1, as an editor does. */
    line: number
    cells: string[]
}

/** Runs of blanks, as in a table printed in columns. */
export const BLANKS = " "
const LONGEST_ROW = 100_000
/** Sent after the text: if it comes out as a row of its own, no quote was left open. */
const END = "\u0003"

/**
 * The rows of a CSV text that hold anything, trimmed. The plant asks for its sky synchronously,
 * so the parser is fed by hand instead of through a pipe.
 */
export function* records(
    chunks: Iterable<string>,
    separator: string,
): Generator<Row, void, undefined> {
    let rows: Row[] = []
    let lastLine = 0
    let ended = false
    const parser = new Parser({
        delimiter: separator,
        record_delimiter: "\n",
        relax_column_count: true,
        relax_quotes: true,
        max_record_size: LONGEST_ROW,
        on_record: (record: string[], { lines }) => {
            let cells = record.map(cell => cell.trim().replace(/^"(.*)"$/s, "$1"))
            if (separator === BLANKS) cells = cells.filter(cell => cell)
            if (cells[0] === END) ended = true
            else if (!ended && cells.some(cell => cell)) rows.push({ line: lastLine + 1, cells })
            if (!ended) lastLine = lines
            return null
        },
    })
    parser.on("error", () => undefined) // Read from `errored` below.
    for (const chunk of withEnd(chunks)) {
        parser.write(chunk)
        yield* rows
        rows = []
        if (parser.errored) break
    }
    if (!ended) throw new BrokenRow(lastLine + 1)
}

export class BrokenRow extends Error {
    constructor(readonly line: number) {
        super(`a quote is never closed, or the row has over ${LONGEST_ROW} characters`)
    }
}

function* withEnd(chunks: Iterable<string>): Generator<string, void, undefined> {
    yield* chunks
    // The parser looks a few characters ahead before it lets a row go.
    yield `\n${END}${"\n".repeat(8)}`
}
