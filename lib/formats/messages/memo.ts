const MAX_ENTRIES = 1000
const MAX_KEY_LENGTH = 2000

/** Remembers the results of a pure function of a string, in bounded memory. */
export class Memo<T> {
  private readonly results = new Map<string, T>()

  constructor(private readonly compute: (key: string) => T) {}

  get(key: string): T {
    const known = this.results.get(key)
    if (known !== undefined || this.results.has(key)) return known as T
    const result = this.compute(key)
    if (this.results.size === MAX_ENTRIES) this.results.clear()
    if (key.length <= MAX_KEY_LENGTH) this.results.set(key, result)
    return result
  }
}
