// Anthropic's API rejects a tool if the name of a property does not match `VALID_NAME`. So the JSON Schema offers
// `page[number]` as `page.number` and `größe` as `gro_e`, and typed input can use either name.

import type { ObjectShape } from './input-shape.js'

const VALID_NAME = /^[\w.-]{1,64}$/

const SCHEMA_NAMES = new WeakMap<ObjectShape, ReadonlyMap<string, string>>()

/** Returns the name in the JSON Schema for each property whose URL name is not valid there. */
export function getSchemaNames(shape: ObjectShape): ReadonlyMap<string, string> {
  const names = SCHEMA_NAMES.get(shape) ?? chooseNames(shape)
  SCHEMA_NAMES.set(shape, names)
  return names
}

/** Returns the URL name that a key of an object stands for. An object cannot have both names of one property. */
export function toUrlName(shape: ObjectShape, object: object, key: string): string {
  for (const [urlName, name] of getSchemaNames(shape))
    if (name === key && !Object.hasOwn(object, urlName)) return urlName
  return key
}

function chooseNames({ properties }: ObjectShape): Map<string, string> {
  const names = new Map<string, string>()
  const taken = new Set(properties.keys())
  for (const urlName of properties.keys()) {
    if (VALID_NAME.test(urlName)) continue
    const base = urlName
      .normalize('NFD')
      .replace(/[\p{M}\]]/gu, '')
      .replaceAll('[', '.')
      .replace(/[^\w.-]+|^$/g, '_')
    let name = base.slice(0, 64)
    for (let count = 2; taken.has(name); count++)
      name = `${base.slice(0, 63 - String(count).length)}_${count}`
    taken.add(name)
    names.set(urlName, name)
  }
  return names
}
