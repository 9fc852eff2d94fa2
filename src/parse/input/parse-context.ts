import { FilterError, type FilterIssue, type IssueCode, truncate } from '../../ast/filter-error.js'
import { describeLimit, getMaxParts, type Limits } from '../../model/limits.js'
import type { Settings } from '../../model/settings.js'
import { suggest } from '../../model/suggest.js'

const MAX_SUGGESTIONS = 10

/** The state of reading one request: its problems so far, what it has spent of each limit, and its clock. */
export class ParseContext {
  readonly settings: Settings
  readonly limits: Limits
  readonly #issues: FilterIssue[] = []
  #values = 0
  #conditions = 0
  #words = 0
  #now: number | undefined

  constructor(settings: Settings) {
    this.settings = settings
    this.limits = settings.limits
  }

  /** Every `now` in one request is the same instant. */
  get now(): number {
    this.#now ??= this.settings.now().getTime()
    return this.#now
  }

  get issueCount(): number {
    return this.#issues.length
  }

  report(code: IssueCode, param: string, message: string): undefined {
    this.#issues.push({ code, param: truncate(param, this.limits.valueLength), message })
    if (this.#issues.length > getMaxParts(this.limits)) this.throwLimitExceeded('values', param)
  }

  /** A sentence that names the nearest of `names`, or nothing. Only the first issues get one, to stay cheap. */
  suggestName(name: string, names: () => Iterable<string>): string {
    const nearest = this.#issues.length < MAX_SUGGESTIONS ? suggest(name, names()) : undefined
    return nearest === undefined ? '' : ` Did you mean "${nearest}"?`
  }

  /** Stops at once, since reading on is the cost that the limit is there to avoid. */
  throwLimitExceeded(limit: keyof Limits, param: string): never {
    const message = describeLimit(this.limits, limit)
    throw new FilterError([...this.#issues, { code: 'limit_exceeded', param: truncate(param, 200), message }])
  }

  /** Stops at once, since the request as a whole cannot be read. */
  throwMalformed(message: string): never {
    throw new FilterError([...this.#issues, { code: 'malformed', param: '', message }])
  }

  countValue(param: string, count = 1): void {
    this.#values += count
    if (this.#values > this.limits.values) this.throwLimitExceeded('values', param)
  }

  countCondition(param: string, count = 1): void {
    this.#conditions += count
    if (this.#conditions > this.limits.conditions) this.throwLimitExceeded('conditions', param)
  }

  countWord(param: string): void {
    if (++this.#words > this.limits.searchWords) this.throwLimitExceeded('searchWords', param)
  }

  throwIssues(): void {
    if (this.#issues.length > 0) throw new FilterError(this.#issues)
  }
}
