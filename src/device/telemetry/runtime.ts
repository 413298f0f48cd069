import * as ds from "@devicescript/core"

// The two calls on which @devicescript/server is built. That package answers every request at
// once and announces on a timer of its own, both out of the budget that the duty write needs.
type Runtime = typeof ds & {
    _onServerPacket(packet: ds.Packet): void
    _serverSend(serviceIndex: number, packet: ds.Packet): Promise<void>
}

/** `receive` gets every command for this program's Jacdac device. If it throws, the program dies. */
export function listen(receive: (packet: ds.Packet) => void): void {
    ;(ds as Runtime)._onServerPacket = receive
}

export async function send(serviceIndex: number, packet: ds.Packet): Promise<void> {
    await (ds as Runtime)._serverSend(serviceIndex, packet)
}
