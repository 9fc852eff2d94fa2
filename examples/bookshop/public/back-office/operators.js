const CHOICE = { eq: 'is', ne: 'is not' }
const TEXT = { ...CHOICE, icontains: 'contains', istartsWith: 'starts with' }
const NUMBER = { gte: 'is at least', lte: 'is at most', gt: 'is over', lt: 'is under', ...CHOICE }
const TIME = { eq: 'during', gte: 'since', lte: 'until', gt: 'after', lt: 'before' }

const WORDS_BY_TYPE = { enum: CHOICE, string: TEXT, int: NUMBER, decimal: NUMBER, datetime: TIME }

/** The operators to offer for a field of `describeModel`, each with its words: `[['eq', 'is'], …]`. */
export function listOperators({ type, operators, nullable }) {
  const words = { ...WORDS_BY_TYPE[type], ...(nullable && { null: 'is empty' }) }
  return Object.entries(words).filter(([operator]) => operators.includes(operator))
}
