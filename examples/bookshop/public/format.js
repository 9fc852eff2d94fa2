/** `countOf(1, 'book')` is "1 book", and `countOf(2, 'book')` is "2 books". */
export function countOf(count, noun) {
  return `${count} ${noun}${count === 1 ? '' : 's'}`
}
