import { WebSocket } from "ws"
import { RECONNECT_MILLIS, type Connection } from "./connection.js"
import { createBus, jacdac } from "./jacdac.js"

/** Where `devs devtools` and DeviceScript's VS Code extension serve the Jacdac bus. */
export const DEVTOOLS_PORT = 8081
const HANDSHAKE_MILLIS = 5000

/** Joins the bus of a devtools server on this computer. Undefined if there is none at the port. */
export async function connectDevtools(port: number): Promise<Connection | undefined> {
    let socket = await open(port)
    if (!socket) return undefined
    const bus = createBus()
    const bridge = jacdac.createProxyBridge(frame => {
        if (socket?.readyState === WebSocket.OPEN) socket.send(frame)
    })
    bridge.bus = bus
    let closed = false
    let timer: NodeJS.Timeout | undefined

    function adopt(opened: WebSocket | undefined): void {
        socket = opened
        if (closed) return opened?.terminate()
        if (!opened) {
            timer = setTimeout(() => void open(port).then(adopt), RECONNECT_MILLIS)
            return
        }
        opened.on("close", () => adopt(undefined))
        opened.on("message", (data: Buffer, isBinary) => {
            // Text messages are the editor's side channel.
            if (isBinary) bridge.receiveFrameOrPacket(new Uint8Array(data))
        })
    }
    adopt(socket)

    return {
        bus,
        name: `the simulator at port ${port}`,
        async close() {
            closed = true
            clearTimeout(timer)
            socket?.terminate()
            await bus.dispose()
        },
    }
}

function open(port: number): Promise<WebSocket | undefined> {
    return new Promise(resolve => {
        const url = `ws://127.0.0.1:${port}/`
        const socket = new WebSocket(url, { handshakeTimeout: HANDSHAKE_MILLIS })
        socket.on("open", () => resolve(socket)).on("error", () => resolve(undefined))
    })
}
