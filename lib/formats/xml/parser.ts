// Streams XML through saxes, for GPX, KML and the parts of a workbook. saxes never loads a DTD and
// never expands an entity that a document declares. This adds the limits that keep memory bounded.

import { SaxesParser } from 'saxes'
import { giveWay } from '../../runtime/scheduler.js'
import { errorAt, type Fault } from '../fault.js'
import type { ByteSink } from '../format.js'
import { MAX_DEPTH, MAX_RECORD_BYTES } from '../layout.js'
import { STEP_BYTES } from '../scanning.js'

export type Attributes = Record<string, string | undefined>

/** Takes the elements of a document. Names come without their namespace prefix. */
export interface XmlHandler {
  /** `parents` are the names of the open elements, from the root down. */
  open(name: string, attributes: Attributes, parents: readonly string[], line: number): void
  /** `text` is the element's content, or `undefined` if it holds other elements. */
  close(name: string, text: string | undefined, parents: readonly string[]): void
}

export interface XmlOptions {
  file?: string
  /** A label for `TextDecoder`. The default is UTF-8. */
  encoding?: string
  /** It is awaited after each step, even one that ends in an error. */
  afterStep?(): Promise<void>
}

const DECLARES_ENTITIES: Fault = {
  code: 'UDC_UNSUPPORTED_INPUT',
  problem:
    'the XML declares entities, which are not expanded, because they can name other files or ' +
    'grow without limit; remove its DOCTYPE and write their text in their place',
}

export class XmlReader implements ByteSink {
  private readonly parser = new SaxesParser()
  private readonly decoder: InstanceType<typeof TextDecoder>
  private readonly parents: string[] = []
  /** The text since the last opening tag, or `undefined` if a closing tag came after that. */
  private text: string | undefined
  /** About how many characters have come since the last tag. The parser holds them all. */
  private sinceTag = 0
  /** The blank lines before the document, which XML forbids but many files have. */
  private linesBefore = 0
  private started = false

  constructor(
    handler: XmlHandler,
    private readonly options: XmlOptions,
  ) {
    const { parser, parents } = this
    this.decoder = new TextDecoder(options.encoding)
    const addText = (text: string): void => {
      if (this.text !== undefined) this.text += text
    }
    parser.on('text', addText)
    parser.on('cdata', addText)
    parser.on('opentag', ({ name, attributes }) => {
      if (parents.length >= MAX_DEPTH) this.failAtLimit(`is nested more than ${MAX_DEPTH} deep`)
      const local = name.slice(name.indexOf(':') + 1)
      handler.open(local, attributes, parents, this.line)
      parents.push(local)
      this.text = ''
      this.sinceTag = 0
    })
    parser.on('closetag', () => {
      handler.close(parents.pop()!, this.text, parents)
      this.text = undefined
      this.sinceTag = 0
    })
    parser.on('doctype', (doctype) => {
      if (doctype.includes('<!ENTITY')) this.fail(DECLARES_ENTITIES)
    })
    parser.on('error', ({ message }) => {
      const reason = message.replace(/^\d+:\d+: |\.$/g, '').slice(0, 200)
      const problem = `the XML is truncated or malformed (${reason})`
      this.fail({ code: 'UDC_MALFORMED_INPUT', problem })
    })
  }

  async write(bytes: Uint8Array): Promise<void> {
    for (let at = 0; at < bytes.length; at += STEP_BYTES) {
      let text = this.decoder.decode(bytes.subarray(at, at + STEP_BYTES), { stream: true })
      if (!this.started) {
        const blank = /^\s*/.exec(text)![0]
        this.linesBefore += blank.split('\n').length - 1
        text = text.slice(blank.length)
        this.started = text !== ''
      }
      this.sinceTag += text.length
      await this.step(() => this.parser.write(text))
      if (this.sinceTag > MAX_RECORD_BYTES) {
        this.failAtLimit(`has a tag or text of over ${MAX_RECORD_BYTES / 2 ** 20} MiB`)
      }
      await giveWay()
    }
  }

  end(): Promise<void> {
    return this.step(() => this.parser.write(this.decoder.decode()).close())
  }

  private get line(): number {
    return this.linesBefore + this.parser.line
  }

  private async step(parse: () => void): Promise<void> {
    try {
      parse()
    } finally {
      await this.options.afterStep?.()
    }
  }

  private failAtLimit(what: string): never {
    this.fail({ code: 'UDC_INPUT_LIMIT', problem: `the XML ${what}` })
  }

  private fail(fault: Fault): never {
    throw errorAt(fault, this.options.file, this.line)
  }
}
