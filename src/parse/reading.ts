import { FilterError, type FilterIssue, type IssueCode, shorten } from '../ast/filter-error.js'
import { describeLimit, type Limits, maxParts } from './limits.js'
import type { Settings } from './settings.js'
import { suggest } from './suggest.js'

const MAX_SUGGESTIONS = 10

/** The state of reading one request: its problems so far, what it has spent of each limit, and its clock. */
export class Reading {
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
    this.#issues.push({ code, param: shorten(param, this.limits.valueLength), message })
    if (this.#issues.length > maxParts(this.limits)) this.exceed('values', param)
  }

  /** A sentence that names the nearest of `names`, or nothing. Only the first issues get one, to stay cheap. */
  hint(name: string, names: () => Iterable<string>): string {
    const nearest = this.#issues.length < MAX_SUGGESTIONS ? suggest(name, names()) : undefined
    return nearest === undefined ? '' : ` Did you mean "${nearest}"?`
  }

  /** Stops at once, since reading on is the cost that the limit is there to avoid. */
  exceed(limit: keyof Limits, param: string): never {
    const message = describeLimit(this.limits, limit)
    throw new FilterError([...this.#issues, { code: 'limit_exceeded', param: shorten(param, 200), message }])
  }

  /** Stops at once, since the request as a whole cannot be read. */
  refuse(message: string): never {
    throw new FilterError([...this.#issues, { code: 'malformed', param: '', message }])
  }

  countValue(param: string, count = 1): void {
    this.#values += count
    if (this.#values > this.limits.values) this.exceed('values', param)
  }

  countCondition(param: string, count = 1): void {
    this.#conditions += count
    if (this.#conditions > this.limits.conditions) this.exceed('conditions', param)
  }

  countWord(param: string): void {
    if (++this.#words > this.limits.searchWords) this.exceed('searchWords', param)
  }

  throwIssues(): void {
    if (this.#issues.length > 0) throw new FilterError(this.#issues)
  }
}
