// Lists the entries of a zip archive through yauzl, and streams them. Nothing is written to disk.
//
// An archive that would unpack to far more than its own size is refused before any of it is
// unpacked. The sizes in its directory may be false, so yauzl stops an entry that outgrows its own.

import { Readable } from 'node:stream'
import { crc32 } from 'node:zlib'
import yauzl, { type Entry, type ZipFile } from 'yauzl'
import { show, UdcError } from '../../errors.js'
import { command } from '../detect/commands.js'
import { errorAt, type Fault } from '../fault.js'
import type { Output, RandomAccess } from '../format.js'

/** Tables and XML shrink 5 to 30 times, whereas a zip bomb nears deflate's limit of 1,032. */
const MAX_EXPANSION = 200
/** So little is quickly read, however well it was compressed. */
const ALWAYS_UNPACKED_BYTES = 16 * 2 ** 20
const MAX_ENTRIES = 2 ** 16
const READ_BYTES = 2 ** 16

class FileReader extends yauzl.RandomAccessReader {
  constructor(private readonly file: RandomAccess) {
    super()
  }

  override _readStreamForRange(start: number, end: number): Readable {
    const { file } = this
    function* chunks(): Generator<Buffer> {
      for (let at = start; at < end; at += READ_BYTES) {
        yield file.read(at, Math.min(READ_BYTES, end - at))
      }
    }
    return Readable.from(chunks(), { objectMode: false })
  }
}

export class Archive {
  /** The files in it, by their paths. */
  readonly entries = new Map<string, Entry>()
  private zip!: ZipFile
  /** The entries that have been opened, and their total sizes. */
  private readonly opened = new Set<Entry>()
  private packedBytes = 0
  private unpackedBytes = 0

  private constructor(
    private readonly file: RandomAccess,
    private readonly output: Output,
  ) {}

  static async open(file: RandomAccess, output: Output): Promise<Archive> {
    const archive = new Archive(file, output)
    await archive.list().catch((error) => archive.failAsDamaged(error))
    return archive
  }

  /** Yields the bytes of an entry. Its checksum is compared once they have all been taken. */
  async *read(path: string): AsyncGenerator<Buffer> {
    const entry = this.entries.get(path)
    if (!entry) this.failAsDamaged(new Error(`it lacks ${show(path)}`))
    if (!this.opened.has(entry)) this.admit(entry, path)
    let checksum = 0
    for await (const bytes of this.unpack(entry)) {
      checksum = crc32(bytes, checksum)
      yield bytes
      this.file.advance?.(
        Math.floor((bytes.length / entry.uncompressedSize) * entry.compressedSize),
      )
    }
    if (checksum !== entry.crc32) this.failAsDamaged(new Error(`${show(path)} fails its checksum`))
  }

  fail(fault: Fault): never {
    throw errorAt(fault, this.output.collector.settings.file)
  }

  /** The advice to unpack the archive, with the command that does it. */
  get unpackAdvice(): string {
    const { file } = this.output.collector.settings
    return `unpack it ${command((path) => `unzip ${path()}`, file)}`
  }

  private async list(): Promise<void> {
    // yauzl refuses some names that it decodes itself, but no name is ever used as a path here.
    const options = { lazyEntries: true, autoClose: false, decodeStrings: false }
    const reader = new FileReader(this.file)
    this.zip = await yauzl.fromRandomAccessReaderPromise(reader, this.file.size, options)
    if (this.zip.entryCount > MAX_ENTRIES) {
      const problem = `the zip archive claims over ${MAX_ENTRIES} entries; ${this.unpackAdvice}`
      this.fail({ code: 'UDC_INPUT_LIMIT', problem })
    }
    for await (const entry of this.zip.eachEntry()) {
      const { generalPurposeBitFlag: flags, fileNameRaw, extraFields } = entry
      const path = yauzl.getFileNameLowLevel(flags, fileNameRaw, extraFields, false)
      if (this.entries.has(path)) throw new Error(`it lists ${show(path)} twice`)
      if (!path.endsWith('/')) this.entries.set(path, entry)
    }
  }

  private async *unpack(entry: Entry): AsyncGenerator<Buffer> {
    try {
      yield* await this.zip.openReadStreamPromise(entry)
    } catch (error) {
      this.failAsDamaged(error)
    }
  }

  /** Refuses an entry that cannot be decoded, or that makes the archive expand too much. */
  private admit(entry: Entry, path: string): void {
    if (!entry.canDecodeFileData()) {
      const why = entry.isEncrypted() ? 'is encrypted' : 'is not compressed with deflate'
      const problem = `${show(path)} in the zip archive ${why}; ${this.unpackAdvice}`
      this.fail({ code: 'UDC_UNSUPPORTED_INPUT', problem })
    }
    this.opened.add(entry)
    this.packedBytes += entry.compressedSize
    this.unpackedBytes += entry.uncompressedSize
    // Entries may overlap, and an archive may lie in another, so the input's own size counts too.
    const packed = Math.min(this.packedBytes, this.output.inputBytes)
    if (this.unpackedBytes <= Math.max(ALWAYS_UNPACKED_BYTES, MAX_EXPANSION * packed)) return
    const problem =
      `${packed} bytes of the zip archive would unpack to ${this.unpackedBytes}, which is over ` +
      `${MAX_EXPANSION} times as many, so it may be a zip bomb; if you trust it, ${this.unpackAdvice}`
    this.fail({ code: 'UDC_INPUT_LIMIT', problem })
  }

  private failAsDamaged(error: unknown): never {
    // An error of the system, or a file that has changed, says nothing about the archive.
    const { message, syscall } = error as NodeJS.ErrnoException
    if (error instanceof UdcError || syscall) throw error
    const reason = message.replace(/\. .*|\.$/s, '').slice(0, 200)
    const problem = `the zip archive is truncated or damaged (${reason})`
    this.fail({ code: 'UDC_MALFORMED_INPUT', problem })
  }
}
