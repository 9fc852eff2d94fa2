import { element } from './element.js'

export function toItem({ id, title, author, price, rating }) {
  const facts = [author?.name, rating && `★ ${rating}`, price && `€${price}`].filter(Boolean).join(' · ')
  return element('li', { id: `book-${id}` }, element('strong', {}, title), element('span', {}, facts))
}
