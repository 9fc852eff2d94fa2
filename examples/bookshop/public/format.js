/** `countOf(1, 'book')` is "1 book", and `countOf(3000, 'book')` is "3,000 books". */
export function countOf(count, noun) {
  return `${count.toLocaleString('en')} ${noun}${count === 1 ? '' : 's'}`
}
