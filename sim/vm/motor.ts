import { frameOf, type Packet } from "./jacdac.js"

const DEVICE = "00000000006d6f74"
/** Announce flags for a restart counter that has long since stopped, then the motor's class. */
const SERVICES = Buffer.from("0f000000" + "d84c0017", "hex")
const SERVICE_INDEX = 1
const SET_ENABLED = 0x2001
const SET_SPEED = 0x2002
/** The runtime's motor service keeps the top 9 bits of a positive speed. */
const DUTY_STEPS = 512
const SPEED_PER_STEP = 64

export const MOTOR_ANNOUNCEMENT = frameOf({
    device: DEVICE,
    isCommand: false,
    service: 0,
    command: 0,
    data: SERVICES,
})

/**
 * The runtime's motor service, which its WebAssembly build lacks, as a Jacdac device. Like the
 * real one it outlives the program.
 */
export class MotorService {
    private speed = 0
    private enabled = false

    constructor(private readonly onDuty: (duty: number) => void) {}

    receive({ device, service, command, data }: Packet): void {
        if (device !== DEVICE || service !== SERVICE_INDEX) return
        if (command === SET_SPEED) this.speed = data.readInt16LE()
        else if (command === SET_ENABLED) this.enabled = data[0] !== 0
        else return
        const steps = Math.max(Math.floor(this.speed / SPEED_PER_STEP), 0)
        this.onDuty(this.enabled ? steps / DUTY_STEPS : 0)
    }
}
