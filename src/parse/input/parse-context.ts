import { FilterError, type FilterIssue, type IssueCode, truncate } from '../../ast/filter-error.js'
import { describeLimit, getMaxEntries, type Limits } from '../../model/limits.js'
import type { Settings } from '../../model/settings.js'
import { suggest, toSuggestion } from '../../model/suggest.js'

const MAX_SUGGESTIONS = 10

/**
 * The state of parsing one request: the issues found so far, the counts for each limit, and the current
 * time.
 */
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

  /**
   * Records an issue and lets parsing continue. Returns `undefined`, so that a reader can return the
   * call.
   */
  report(code: IssueCode, param: string, message: string): undefined {
    this.#issues.push({ code, param: truncate(param, this.limits.valueLength), message })
    if (this.#issues.length > getMaxEntries(this.limits)) this.throwLimitExceeded('values', param)
  }

  /**
   * Returns ` Did you mean "…"?` with the closest of `names`, or an empty string. Only the first few
   * issues get a suggestion, because finding one is expensive.
   */
  suggestName(name: string, names: () => Iterable<string>): string {
    return this.#issues.length < MAX_SUGGESTIONS ? toSuggestion(suggest(name, names())) : ''
  }

  /** Rejects the request immediately, because parsing further is the cost that the limit prevents. */
  throwLimitExceeded(limit: keyof Limits, param: string): never {
    const message = describeLimit(this.limits, limit)
    throw new FilterError([...this.#issues, { code: 'limit_exceeded', param: truncate(param, 200), message }])
  }

  /** Rejects the request immediately, when none of it can be parsed. */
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

  /** Throws a `FilterError` if any issue was reported. */
  throwIssues(): void {
    if (this.#issues.length > 0) throw new FilterError(this.#issues)
  }
}
