/** Jacdac's wire format, as far as the parts on a virtual board need it. */

const HEADER_BYTES = 12
const COMMAND_FLAG = 1

export interface Packet {
    /** 16 hexadecimal digits: the receiver of a command, or the sender of a report. */
    device: string
    isCommand: boolean
    service: number
    command: number
    data: Buffer
}

export function frameOf({ device, isCommand, service, command, data }: Packet): Buffer {
    const size = 4 + 4 * Math.ceil(data.length / 4)
    const frame = Buffer.alloc(HEADER_BYTES + size)
    frame.set([size, isCommand ? COMMAND_FLAG : 0], 2)
    frame.write(device, 4, "hex")
    frame.set([data.length, service, command & 0xff, command >> 8, ...data], HEADER_BYTES)
    frame.writeUInt16LE(crc16(frame.subarray(2)))
    return frame
}

export function packetsOf(frame: Buffer): Packet[] {
    const packets = []
    for (let at = HEADER_BYTES; at < frame.length; at += 4 + 4 * Math.ceil(frame[at] / 4))
        packets.push({
            device: frame.toString("hex", 4, HEADER_BYTES),
            isCommand: (frame[3] & COMMAND_FLAG) !== 0,
            service: frame[at + 1],
            command: frame.readUInt16LE(at + 2),
            data: Buffer.from(frame.subarray(at + 4, at + 4 + frame[at])),
        })
    return packets
}

/** CRC-16/CCITT-FALSE */
function crc16(bytes: Buffer): number {
    let crc = 0xffff
    for (const byte of bytes) {
        crc ^= byte << 8
        for (let bit = 0; bit < 8; bit++) crc = ((crc << 1) ^ (crc & 0x8000 ? 0x1021 : 0)) & 0xffff
    }
    return crc
}
