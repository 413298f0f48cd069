/** The few edits of a WebAssembly binary that the VM host needs, made in memory. */

/** Node's types leave WebAssembly to the DOM's, which the rest of the simulator must not see. */
declare const WebAssembly: {
    Module: {
        new (bytes: Uint8Array): object
        imports(module: object): { kind: string }[]
        customSections(module: object, name: string): ArrayBuffer[]
    }
    Instance: new (module: object, imports: object) => { exports: Record<string, unknown> }
}

const enum SectionId {
    Global = 6,
    Export = 7,
    Code = 10,
}
const FUNCTION_NAMES = 1
const HEADER_BYTES = 8

export class WasmPatch {
    private readonly header: Buffer
    private readonly sections: { id: number; body: Buffer }[] = []
    private readonly indexByName = new Map<string, number>()
    private readonly importedFunctions: number

    constructor(bytes: Buffer) {
        this.header = bytes.subarray(0, HEADER_BYTES)
        for (const file = new Reader(bytes.subarray(HEADER_BYTES)); file.more();)
            this.sections.push({ id: file.number(), body: file.block() })

        const module = new WebAssembly.Module(bytes)
        const imports = WebAssembly.Module.imports(module)
        this.importedFunctions = imports.filter(entry => entry.kind === "function").length
        const names = new Reader(Buffer.from(WebAssembly.Module.customSections(module, "name")[0]))
        while (names.more()) {
            const kind = names.number()
            const table = new Reader(names.block())
            if (kind !== FUNCTION_NAMES) continue
            for (let left = table.number(); left > 0; left--) {
                const index = table.number()
                this.indexByName.set(table.block().toString(), index)
            }
        }
    }

    functionIndex(name: string): number {
        const index = this.indexByName.get(name)
        if (index === undefined) throw new Error(`the WebAssembly module has no function ${name}`)
        return index
    }

    exportFunction(name: string): void {
        this.append(SectionId.Export, [
            ...block(Buffer.from(name)),
            0,
            ...leb(this.functionIndex(name)),
        ])
    }

    /** Adds and exports a mutable i32 that starts at 0. Returns its index. */
    addGlobal(name: string): number {
        const index = this.append(SectionId.Global, [0x7f, 1, 0x41, 0, 0x0b])
        this.append(SectionId.Export, [...block(Buffer.from(name)), 3, ...leb(index)])
        return index
    }

    /** Inserts `code` into a function, before the first occurrence of `landmark`. */
    insert(name: string, landmark: Buffer, code: number[]): void {
        const section = this.section(SectionId.Code)
        const reader = new Reader(section.body)
        const bodies = Array.from({ length: reader.number() }, () => reader.block())
        const index = this.functionIndex(name) - this.importedFunctions
        const old = bodies[index]
        const at = old.indexOf(landmark)
        if (at < 0) throw new Error(`${name} lacks the code ${landmark.toString("hex")}`)
        bodies[index] = Buffer.concat([old.subarray(0, at), Buffer.from(code), old.subarray(at)])
        section.body = Buffer.concat([leb(bodies.length), ...bodies.map(block)])
    }

    /** Returns a function that makes an instance and returns its exports. */
    compile(): (imports: object) => unknown {
        const sections = this.sections.flatMap(({ id, body }) => [leb(id), block(body)])
        const module = new WebAssembly.Module(Buffer.concat([this.header, ...sections]))
        return imports => new WebAssembly.Instance(module, imports).exports
    }

    private section(id: SectionId): { body: Buffer } {
        const section = this.sections.find(candidate => candidate.id === id)
        if (!section) throw new Error(`the WebAssembly module has no section ${id}`)
        return section
    }

    private append(id: SectionId, item: number[]): number {
        const section = this.section(id)
        const reader = new Reader(section.body)
        const count = reader.number()
        section.body = Buffer.concat([leb(count + 1), reader.rest(), Buffer.from(item)])
        return count
    }
}

/** A JavaScript function of `arity` i32s and no result, in the form that a function table takes. */
export function tableEntry(arity: number, callback: (...words: number[]) => void): unknown {
    const section = (id: number, body: number[]): number[] => [id, ...block(Buffer.from(body))]
    const name = [...block(Buffer.from("f"))]
    const reexport = Buffer.from([
        ...[0x00, 0x61, 0x73, 0x6d, 1, 0, 0, 0],
        ...section(1, [1, 0x60, arity, ...Array<number>(arity).fill(0x7f), 0]),
        ...section(2, [1, ...name, ...name, 0, 0]),
        ...section(SectionId.Export, [1, ...name, 0, 0]),
    ])
    return new WebAssembly.Instance(new WebAssembly.Module(reexport), { f: { f: callback } })
        .exports.f
}

/** An unsigned LEB128 number. */
function leb(value: number): Buffer {
    const bytes = []
    for (; value > 0x7f; value >>>= 7) bytes.push((value & 0x7f) | 0x80)
    return Buffer.from([...bytes, value])
}

function block(body: Buffer): Buffer {
    return Buffer.concat([leb(body.length), body])
}

class Reader {
    private at = 0

    constructor(private readonly bytes: Buffer) {}

    more(): boolean {
        return this.at < this.bytes.length
    }

    number(): number {
        let value = 0
        for (let shift = 0; ; shift += 7) {
            const byte = this.bytes[this.at++]
            value |= (byte & 0x7f) << shift
            if (!(byte & 0x80)) return value
        }
    }

    /** A length, and then that many bytes. */
    block(): Buffer {
        const length = this.number()
        return this.bytes.subarray(this.at, (this.at += length))
    }

    rest(): Buffer {
        return this.bytes.subarray(this.at)
    }
}
