// Not through the package's index, whose display drivers do not pass TypeScript 5.
import { DriverError } from "@devicescript/drivers/src/core"
import { I2CDriver } from "@devicescript/drivers/src/driver"
import { I2CError } from "@devicescript/i2c"

// Registers and scaling are those of TI's data sheet SLYS021A, sections 7.6.1 and 8.1.1.
const enum Register {
    Config = 0x00,
    AdcConfig = 0x01,
    Alert = 0x0b,
    ShuntLimit = 0x0c,
    BusLimit = 0x0e,
    Manufacturer = 0x3e,
    Device = 0x3f,
}

/** Bits of DIAG_ALRT. */
const enum Flag {
    Latching = 0x8000,
    ShuntOver = 0x40,
    BusOver = 0x10,
    Converted = 0x02,
    MemoryGood = 0x01,
    Healthy = Latching | Converted | MemoryGood,
}

const TEXAS_INSTRUMENTS = 0x5449
const DEVICE_ID = 0x228
/** CONFIG: no start delay, and the wide shunt range. */
const WIDE_RANGE = 0
/**
 * ADC_CONFIG: bus and shunt in turn without pause, 150 µs each, 16 pairs averaged. The 4.8 ms
 * window fits between a duty change and the next tick, and ALERT sees every 300 µs pair.
 */
const CONTINUOUS_4800_MICROS = 0xb482

export const MAX_BUS_VOLTS = 85
export const MAX_SHUNT_VOLTS = 0.16384
const BUS_VOLTS_PER_BIT = 195.3125e-6
const SHUNT_VOLTS_PER_BIT = 312.5e-9
/** The limit registers hold the top 16 of a result's 20 bits. */
const BITS_PER_LIMIT_BIT = 16
const MAX_LIMIT = 0x7fff

/** A TI INA228 current monitor, with its latching ALERT output as a fast trip. */
export class Ina228 extends I2CDriver {
    /** As of the last `measure`, NaN if that failed. Current is positive from IN+ to IN−. */
    volts = NaN
    amps = NaN
    private tripVolts = MAX_BUS_VOLTS
    private tripAmps: number
    private readonly ampsPerBit: number
    private ready = false
    private complained = false

    constructor(address: number, shuntOhms: number) {
        super(address)
        this.ampsPerBit = SHUNT_VOLTS_PER_BIT / shuntOhms
        this.tripAmps = MAX_SHUNT_VOLTS / shuntOhms
    }

    /** Sets the chip up to pull ALERT low above these levels. `measure` retries a failure. */
    async arm(tripVolts: number, tripAmps: number): Promise<void> {
        this.tripVolts = tripVolts
        this.tripAmps = tripAmps
        await this.setUp()
    }

    /**
     * Updates `volts` and `amps`. After a trip the value is at least the trip level, however brief
     * the excess was, so that the controller stops and starts softly again.
     */
    async measure(): Promise<void> {
        this.volts = this.amps = NaN
        try {
            if (this.ready) await this.readResults()
        } catch (error) {
            if (!(error instanceof I2CError)) throw error
        }
        if (!this.ready) await this.setUp()
    }

    protected async initDriver(): Promise<void> {
        const maker = await this.readWord(Register.Manufacturer)
        const device = (await this.readWord(Register.Device)) >> 4
        if (maker !== TEXAS_INSTRUMENTS || device !== DEVICE_ID)
            throw new DriverError("the chip is of another type")
        await this.writeWord(Register.Config, WIDE_RANGE)
        await this.writeWord(Register.AdcConfig, CONTINUOUS_4800_MICROS)
        await this.writeWord(Register.BusLimit, limitOf(this.tripVolts / BUS_VOLTS_PER_BIT))
        await this.writeWord(Register.ShuntLimit, limitOf(this.tripAmps / this.ampsPerBit))
        await this.writeWord(Register.Alert, Flag.Latching)
    }

    private async setUp(): Promise<void> {
        this.ready = false
        try {
            await this.init()
            this.ready = true
        } catch (error) {
            if (!this.complained)
                console.warn(`INA228 at I2C address ${this.devAddr}: ${(error as Error).message}`)
        }
        this.complained = !this.ready
    }

    /** Goes straight to the bus, with constant buffers: the helpers would double the ops. */
    private async readResults(): Promise<void> {
        const { client, devAddr } = this
        let volts = resultOf(await client.xfer(devAddr, hex`05`, 3)) * BUS_VOLTS_PER_BIT // VBUS
        let amps = resultOf(await client.xfer(devAddr, hex`04`, 3)) * this.ampsPerBit // VSHUNT
        // Reading the flags releases ALERT, which must not happen while the voltage is still high.
        if (volts <= this.tripVolts) {
            const bytes = await client.xfer(devAddr, hex`0b`, 2) // DIAG_ALRT
            const flags = (bytes[0] << 8) | bytes[1]
            // A chip that has reset no longer latches; one that has stalled converts nothing new.
            this.ready = (flags & Flag.Healthy) === Flag.Healthy
            if (!this.ready) return
            if (flags & Flag.BusOver) volts = this.tripVolts
            if (flags & Flag.ShuntOver) amps = Math.max(amps, this.tripAmps)
        }
        this.volts = volts
        this.amps = amps
    }

    private async readWord(register: Register): Promise<number> {
        const bytes = await this.client.readRegBuf(this.devAddr, register, 2)
        return (bytes[0] << 8) | bytes[1]
    }

    private async writeWord(register: Register, word: number): Promise<void> {
        await this.client.xfer(this.devAddr, Buffer.from([register, word >> 8, word & 0xff]))
    }
}

/** A result is 20 bits of two's complement, at the top of three big-endian bytes. */
function resultOf(bytes: Buffer): number {
    return ((bytes[0] << 24) | (bytes[1] << 16) | (bytes[2] << 8)) >> 12
}

function limitOf(resultBits: number): number {
    return Math.min(Math.floor(resultBits / BITS_PER_LIMIT_BIT), MAX_LIMIT)
}
