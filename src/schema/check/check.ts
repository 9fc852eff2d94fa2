import { isRelation, type RelationFieldNode } from '../../ast/field-node.js'
import { flatten } from '../../ast/filter-node.js'
import { getPlan } from '../../dsl/model.js'
import type { FilterPlan } from '../../model/filter-plan.js'
import type { FieldTable, ModelField } from '../../model/model-field.js'
import { suggest } from '../../model/suggest.js'
import { type Catalogue, type Column, type Index, isKey, type Sign, type Table } from './catalogue.js'
import { canLink, doubtsOf, misfitOf, misfitOfJson } from './column-fit.js'
import { contradictionOf, type Pair } from './foreign-keys.js'
import { findUnscopedPaths } from './unscoped-paths.js'

/** An `error` can give wrong rows or make the database fail. A `hint` is a missing index or scope. */
export interface Problem {
  readonly severity: 'error' | 'hint'
  /** The field's dotted key. It is empty for the table and for the model's key. */
  readonly field: string
  readonly message: string
}

/** `skipped` are the keys of the model's own fields that are no column of its table. */
export async function check(
  model: object,
  catalogue: Catalogue,
  name: string,
  skipped: readonly string[],
): Promise<Problem[]> {
  const plan = getPlan(model)
  if (plan.kind !== 'filter') throw new TypeError('Expected a model made by defineFilter().')
  const checker = new Checker(plan, catalogue, skipped)
  const table = await checker.table(name, '')
  if (table) {
    await checker.fields(plan.fieldTable, table, '')
    await checker.key(table)
    for (const field of await findUnscopedPaths(plan, catalogue, table))
      checker.problems.push({
        severity: 'hint',
        field,
        message: `The relation leads back to "${table.name}", where .where() does not apply, so a client can read the rows that it hides. Repeat the rule in .scope({ '${field}': … }).`,
      })
  }
  return checker.problems
}

class Checker {
  readonly problems: Problem[] = []
  readonly #plan: FilterPlan
  readonly #catalogue: Catalogue
  readonly #skipped: readonly string[]
  readonly #unreadable = new Set<Table>()

  constructor(plan: FilterPlan, catalogue: Catalogue, skipped: readonly string[]) {
    this.#plan = plan
    this.#catalogue = catalogue
    this.#skipped = skipped
  }

  async table(name: string | undefined, path: string): Promise<Table | undefined> {
    if (name === undefined) return this.#error(path, "Give the link's table by its name in SQL.")
    return (
      (await this.#catalogue.table(name)) ??
      this.#error(
        path,
        `There is no table or view "${name}". Write its name in SQL, after its schema if it needs one.`,
      )
    )
  }

  async fields(scope: FieldTable, table: Table, parent: string): Promise<void> {
    for (const [key, field] of scope.byKey) {
      if (this.#skipped.includes(parent + key)) continue
      if (field.children && isRelation(field.node))
        await this.#relation(field.node, field.children, table, parent + key)
      else await this.#value(field, table, parent + key)
    }
  }

  async key(table: Table): Promise<void> {
    const { key, fields } = this.#plan.meta
    const usable = table.indexes.filter(
      (index) =>
        isKey(index) && index.columns.every((name) => table.isView || !columnNamed(table, name)?.nullable),
    )
    const advice = usable[0]
      ? `Set "key" to the fields of (${usable[0].columns.join(', ')}), which may be .hidden().`
      : 'Set "key" to fields that are unique and not null, or to [].'
    if (key.length === 0) return usable[0] && this.#error('', `The model has no key. ${advice}`)

    const columns = key.map((part) => table.column((fields[part] as { column: string }).column)?.name)
    if (key.some((part) => this.#skipped.includes(part)) || !columns.every((name) => name !== undefined))
      return
    if (await this.#mayRepeat(table, columns, usable))
      this.#error('', `The key (${key.join(', ')}) can repeat in "${table.name}". ${advice}`)
  }

  async #value({ node, type, operators }: ModelField, table: Table, path: string): Promise<void> {
    if (!('column' in node)) return
    const column = this.#column(table, node.column, path, (name) => `Write .column('${name}').`)
    if (!column) return
    const say = (problem: string) => this.#error(path, `The column ${table.name}.${column.name} ${problem}`)
    const { engine } = this.#catalogue
    if (node.kind === 'json' || node.path) {
      const misfit = misfitOfJson(column, engine)
      return misfit === undefined ? undefined : say(misfit)
    }
    const { searchable, sortable, meta: schema, settings } = this.#plan

    const { minimum: min = -Infinity, maximum: max = Infinity } = type.schema(settings)
    const matches =
      operators.some((op) => /contains|With|ieq/.test(op)) || searchable.some(({ key }) => key === path)
    const declared = { ...node, isArray: node.kind === 'array', min, max, matches }
    const misfit = misfitOf(declared, column, engine)
    if (misfit) say(misfit)
    for (const [kind, problem] of misfit ? [] : doubtsOf(declared, column, engine)) {
      if (!(await this.#shows(table, { kind, column: column.name }))) continue
      say(problem)
      break
    }

    if (!node.nullable && !column.isArray && (await this.#mayBeNull(table, column)))
      say('can be null. Add .nullable().')
    const isSorted =
      [...sortable.values()].some(({ key }) => key === path) || schema.defaultSort[0]?.field === path
    if (isSorted) this.#wantIndex(table, [column.name], path, 'the sort', table.indexes.find(isKey)?.columns)
  }

  async #relation(
    relation: RelationFieldNode,
    scope: FieldTable,
    parent: Table,
    path: string,
  ): Promise<void> {
    const { link } = relation
    if (!link)
      return this.#error(
        path,
        'The relation has no link, which SQL needs. Write { table, from, to } after its fields.',
      )
    const table = await this.table(link.name, path)
    if (!table) return

    if (link.through) {
      const bridge = await this.table(link.through.name, path)
      const near = bridge && this.#pair(parent, bridge, { from: link.from, to: link.through.from }, path)
      if (near) this.#wantIndex(bridge, near.to, path, 'the link')
      const far = bridge && this.#pair(bridge, table, { from: link.through.to, to: link.to }, path)
      if (near && relation.kind === 'one') await this.#wantUnique(bridge, near.to, path)
      if (far && relation.kind === 'one') await this.#wantUnique(table, far.to, path)
    } else {
      const pair = this.#pair(parent, table, link, path)
      if (pair) this.#wantIndex(table, pair.to, path, 'the link')
      if (pair && relation.kind === 'one') await this.#toOne(relation, scope, parent, table, pair, path)
    }
    await this.fields(scope, table, `${path}.`)
  }

  async #toOne(
    { nullable }: RelationFieldNode,
    scope: FieldTable,
    parent: Table,
    table: Table,
    { from, to }: Pair,
    path: string,
  ): Promise<void> {
    this.#wantIndex(parent, from, path, 'the link')
    const mayBeOne = table.indexes.some((index) => this.#scopeMayFit(index, to, path, scope, table))
    if (!mayBeOne) await this.#wantUnique(table, to, path)

    if (nullable) return
    const refers = (own: Table, names: readonly string[], other: Table) =>
      own.foreignKeys.some(
        (key) => key.table === other.name && key.columns.every((name) => names.includes(name)),
      )
    const mayBeAbsent =
      (!parent.isView && from.some((name) => columnNamed(parent, name)?.nullable)) ||
      (!refers(parent, from, table) &&
        (refers(table, to, parent) ||
          (await this.#shows(parent, { kind: 'orphan', columns: from, related: table, to }))))
    if (mayBeAbsent)
      this.#error(path, `A row of "${parent.name}" can have none in "${table.name}". Add .nullable().`)
  }

  /** Whether a relation's scope may leave one row: by meeting a partial index, or by naming an index's other columns. */
  #scopeMayFit(
    { isUnique, columns }: Index,
    to: readonly string[],
    path: string,
    scope: FieldTable,
    table: Table,
  ): boolean {
    const rules = this.#plan.rules?.scopes.filter((own) => own.path.join('.') === path) ?? []
    if (rules.length === 0 || !isUnique || !to.every((name) => columns.includes(name))) return false
    // A rule that depends on the request cannot be read here.
    if (rules.some(({ rule }) => rule.length > 0)) return true
    const named = flatten(rules.map(({ rule }) => rule(undefined as never))).map((node) => {
      const field = node.kind === 'condition' ? scope.byKey.get(node.field)?.node : undefined
      return field && 'column' in field ? table.column(field.column)?.name : undefined
    })
    return columns.every((name) => name === null || to.includes(name) || named.includes(name))
  }

  /** The columns on both sides of a link, if they all exist and can be compared. */
  #pair(left: Table, right: Table, link: Pair, path: string): Pair | undefined {
    const find = (table: Table, names: readonly string[]) =>
      names.map((name) => this.#column(table, name, path, (near) => `Write '${near}' in the link.`))
    const [from, to] = [find(left, link.from), find(right, link.to)]
    if (!from.every((column) => !!column) || !to.every((column) => !!column)) return undefined

    const at = from.findIndex(
      (column, index) => !canLink(column, to[index] as Column, this.#catalogue.engine),
    )
    const pair = { from: from.map(({ name }) => name), to: to.map(({ name }) => name) }
    if (at < 0) {
      const contradiction = contradictionOf(left, right, pair)
      return contradiction ? this.#error(path, contradiction) : pair
    }
    const side = (table: Table, { name, type, collation }: Column) =>
      `${table.name}.${name} (${collation ? `${type} in ${collation}` : type})`
    const sides = `${side(left, from[at] as Column)} with ${side(right, to[at] as Column)}`
    return this.#error(path, `The link compares ${sides}. Link columns of one type.`)
  }

  #column(table: Table, name: string, path: string, advise: (nearest: string) => string): Column | undefined {
    const column = table.column(name)
    if (column) return column
    const names = table.columns.map((own) => own.name)
    const nearest = suggest(name.replace(/(?<=[a-z])[A-Z]/g, '_$&'), names) ?? suggest(name, names)
    const advice = nearest === undefined ? `Use one of ${names.join(', ')}.` : advise(nearest)
    return this.#error(path, `"${table.name}" has no column "${name}". ${advice}`)
  }

  async #shows(table: Table, sign: Sign): Promise<boolean> {
    if (this.#unreadable.has(table)) return false
    return this.#catalogue.shows(table, sign).catch((cause: Error) => {
      this.#unreadable.add(table)
      return !!this.#error('', `The rows of "${table.name}" could not be checked: ${cause.message}`)
    })
  }

  async #mayBeNull(table: Table, { name, nullable }: Column): Promise<boolean> {
    return nullable && (!table.isView || this.#shows(table, { kind: 'null', column: name }))
  }

  async #mayRepeat(table: Table, columns: readonly string[], keys: readonly Index[]): Promise<boolean> {
    if (keys.some((index) => index.columns.every((name) => columns.includes(name ?? '')))) return false
    return !table.isView || this.#shows(table, { kind: 'repeat', columns })
  }

  async #wantUnique(table: Table, columns: readonly string[], path: string): Promise<void> {
    if (await this.#mayRepeat(table, columns, table.indexes.filter(isKey)))
      this.#error(
        path,
        `More than one row of "${table.name}" can have the same (${columns.join(', ')}). Write f.many(), or link by all the columns of a unique key.`,
      )
  }

  #wantIndex(
    table: Table,
    columns: readonly string[],
    field: string,
    purpose: string,
    then: Index['columns'] = [],
  ): void {
    if (!table.takesIndexes || table.indexes.some((index) => columns.includes(index.columns[0] ?? ''))) return
    const message = `No index serves ${purpose}. Create one on ${table.name} (${[...new Set([...columns, ...then])].join(', ')}).`
    this.problems.push({ severity: 'hint', field, message })
  }

  #error(field: string, message: string): undefined {
    this.problems.push({ severity: 'error', field, message })
  }
}

function columnNamed({ columns }: Table, name: string | null): Column | undefined {
  return columns.find((column) => column.name === name)
}
