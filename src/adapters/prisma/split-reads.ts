// Prisma loads related rows in a second statement, which binds the key of every parent. If those rows are sorted
// or filtered, it cannot split that statement, and fails when the parents outnumber the database's parameters.

import { throwFilterError } from '../../execute/errors.js'
import type { Delegate, DelegateInternals } from './delegate.js'

interface FindArgs {
  readonly where?: object
  readonly skip?: number
  readonly take?: number
}

/** Wraps a delegate so that a page with too many related rows for one read is fetched in several. */
export function withSplitReads(
  delegate: Delegate & DelegateInternals,
  hasKey: boolean,
): Delegate & DelegateInternals {
  async function findMany(args: FindArgs): Promise<unknown[]> {
    try {
      return await delegate.findMany(args as never)
    } catch (cause) {
      if ((cause as { code?: unknown } | undefined)?.code !== TOO_MANY_PARAMETERS) throw cause
      const { where, skip = 0, take } = args
      // If the condition itself has too many values, this fails too.
      const length = Number(
        await delegate.count({ where, skip, ...(take !== undefined && { take }) } as never),
      )
      // Without a key the order has ties, so two reads could return the same row.
      if (length <= 1 || !hasKey)
        throwFilterError(
          'limit_exceeded',
          undefined,
          'Expected fewer related rows. Use a smaller page, or include less.',
          { cause },
        )
      const half = Math.ceil(length / 2)
      const first = await findMany({ ...args, take: half })
      return first.concat(await findMany({ ...args, skip: skip + half, take: length - half }))
    }
  }
  return { name: delegate.name, $parent: delegate.$parent, count: (args) => delegate.count(args), findMany }
}

const TOO_MANY_PARAMETERS = 'P2029'
